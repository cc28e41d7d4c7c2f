"""One module to a revision."""
