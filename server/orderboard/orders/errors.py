"""Why a typed order could not be read."""

from orderboard.railroad.errors import BadInput


class OrderError(BadInput):
    """`span` is the slice of the text at fault; `candidates` could stand in its place."""

    def __init__(
        self, message: str, span: tuple[int, int] = (0, 0), candidates: tuple[str, ...] = ()
    ) -> None:
        super().__init__(message)
        self.span = span
        self.candidates = candidates


class MalformedOrder(OrderError):
    """The words fit no form, or ask for what cannot be."""


class UnknownWord(OrderError):
    """It names a station, train or direction that this railroad does not have."""


class AmbiguousWord(OrderError):
    """It could mean more than one thing."""
