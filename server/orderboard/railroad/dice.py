"""The session's one source of chance."""

from random import Random

from msgspec import Struct


class Dice(Struct):
    """Its whole state is two numbers, so that it is saved with everything else."""

    seed: int
    rolls: int = 0

    def roll(self) -> Random:
        """A generator for one decision, which may take as many draws as it needs."""
        self.rolls += 1
        return Random(f"{self.seed}:{self.rolls}")
