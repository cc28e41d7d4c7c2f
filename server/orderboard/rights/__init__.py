"""Given what a crew knows: may it go, how far, by when, under which rule."""
