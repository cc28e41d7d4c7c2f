"""Every request that the types allow, with names that often mean something on Teal Creek."""

from typing import get_args

from hypothesis import strategies as st
from msgspec import inspect

from orderboard.protocol import requests
from orderboard.protocol.commands import Command
from orderboard.protocol.controls import CallExtra, CauseMishap, HoldSlips
from tests.host.club import CONDUCTOR, ENGINEMAN, OPERATOR, OURS, THEIRS

_SEATS = {seat.partition(":")[0]: seat for seat in ("dispatcher", OPERATOR, CONDUCTOR, ENGINEMAN)}
_WORDS = ("Ash", "Bend", "Cove", OURS, THEIRS, "No. 1", f"{OURS} and {THEIRS} will meet at Bend.")


def values(shape):
    match shape:
        case inspect.StructType():
            return st.builds(
                shape.cls, **{field.name: values(field.type) for field in shape.fields}
            )
        case inspect.UnionType():
            return st.one_of(*map(values, shape.types))
        case inspect.VarTupleType():
            items = st.lists(values(shape.item_type), min_size=shape.min_length or 0, max_size=3)
            return items.map(tuple)
        case inspect.EnumType():
            return st.sampled_from(shape.cls)
        case inspect.IntType():
            return st.integers(shape.ge, shape.le)
        case inspect.StrType():
            return st.sampled_from(_WORDS) | st.text(min_size=shape.min_length or 0, max_size=12)
    return {inspect.BoolType: st.booleans(), inspect.NoneType: st.none()}[type(shape)]


def _given(kind):
    seats = st.sampled_from([_SEATS[role] for role in kind.roles])
    return st.builds(requests.Give, st.just(0), seats, values(inspect.type_info(kind)))


actions = st.one_of(
    *map(_given, get_args(Command)),
    st.builds(
        requests.Direct, st.just(0), values(inspect.type_info(CallExtra | CauseMishap | HoldSlips))
    ),
    st.builds(requests.Take, st.just(0), st.sampled_from([*_SEATS, *_SEATS.values()])),
    st.builds(requests.Vacate, st.just(0), st.sampled_from([*_SEATS.values()])),
)
