"""Commands, events and seat views as types: all that crosses between a seat and the game."""
