"""The screens of a session in progress: the frame round a desk, and the spectator's."""
