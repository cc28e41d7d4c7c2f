"""The state of the offices and the wire."""

from msgspec import Struct


class Telegraph(Struct, kw_only=True):
    orders_issued: int = 0
