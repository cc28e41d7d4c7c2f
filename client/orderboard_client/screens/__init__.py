"""Everything in the window that is not a desk: the menu, the lobby, the frame round a desk."""
