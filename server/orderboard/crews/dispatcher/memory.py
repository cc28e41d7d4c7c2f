"""What the dispatcher keeps in his head between one look at his table and the next."""

from msgspec import Struct, field

from orderboard.railroad.clock import NEVER_S


class DispatcherMemory(Struct):
    """None of it records an order as given, since a person in the seat may not have given it."""

    studied: str = ""
    """How things stood when he last found nothing to send."""
    study_again_s: int = -NEVER_S
    idle_text: str = ""
    idle_why: str = ""
    kept: dict[str, tuple[int, str]] = field(default_factory=dict)
    """By train: until when he will not plan for it again, and why the last plan would not do."""
    silent_until_s: dict[str, int] = field(default_factory=dict)
    """By station: an office that has let an order lie is not relied on for a while."""
    unchecked_s: int | None = None
    """When he sent orders that he is sure of, wrongly."""
