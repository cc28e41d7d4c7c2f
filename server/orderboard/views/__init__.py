"""The truth cut down to what one seat perceives. Views are built up, never filtered down."""
