"""What is kept: each session's journal, snapshot and recording, and the players' records."""

from orderboard.store.running import record_run

__all__ = ["record_run"]
