"""The speeds at which a clock or a replay is offered."""

from collections.abc import Sequence

RATIOS = (1, 2, 3, 4, 6, 8, 12, 20, 30, 60)
REPLAY_SPEEDS = (1, 2, 4, 8, 15, 30, 60, 120, 300, 600)


def stepped(speeds: Sequence[int], speed: float, step: int) -> int:
    """The next one up or down from a speed, which need not be one of them."""
    if step > 0:
        return next((faster for faster in speeds if faster > speed), round(speed))
    return next((slower for slower in reversed(speeds) if slower < speed), round(speed))
