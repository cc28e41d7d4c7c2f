"""What all commands and all events have in common."""

import re
from functools import cache
from typing import Annotated, ClassVar

from msgspec import Meta, Struct

from orderboard.protocol.seats import Role

Name = Annotated[str, Meta(max_length=200)]
Words = Annotated[str, Meta(max_length=2000)]


def kebab(class_name: str) -> str:
    """`LineSwitch` goes on the wire as `line-switch`."""
    return re.sub(r"(?<=.)(?=[A-Z])", "-", class_name).lower()


class BaseCommand(
    Struct, frozen=True, tag=kebab, tag_field="do", forbid_unknown_fields=True, omit_defaults=True
):
    roles: ClassVar[tuple[Role, ...]] = ()
    """Who may give it."""


class BaseEvent(Struct, frozen=True, tag=kebab, tag_field="event", omit_defaults=True):
    time_s: int


def tag_of(item: BaseCommand | BaseEvent) -> str:
    return _tag_of_kind(type(item))


@cache
def _tag_of_kind(kind: type[Struct]) -> str:
    return str(kind.__struct_config__.tag)


class Refused(Exception):
    """A command is physically impossible, or is not this seat's to give. The message says which."""
