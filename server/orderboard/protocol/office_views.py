"""What a dispatcher and an operator know."""

from msgspec import Struct

from orderboard.protocol.sights import Scene, Sound


class OperatorView(Struct, frozen=True, kw_only=True, tag="operator", tag_field="view"):
    seat: str
    time_s: int
    scene: Scene
    heard: tuple[Sound, ...]


class DispatcherView(Struct, frozen=True, kw_only=True, tag="dispatcher", tag_field="view"):
    seat: str
    time_s: int
