"""Fixed signals: the levers, the track circuits, and the dispatcher's spoken authorities."""
