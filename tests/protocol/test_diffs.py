import msgpack
import msgspec
from hypothesis import given, settings
from hypothesis import strategies as st

from orderboard.protocol.codec import encode
from orderboard.protocol.diffs import diff, patched

scalars = st.none() | st.integers(2, 5) | st.sampled_from(["", "a", 0.5])
plain = st.recursive(
    scalars,
    lambda inner: st.lists(inner, max_size=8) | st.dictionaries(st.sampled_from("abc"), inner),
    max_leaves=20,
)


class Point(msgspec.Struct, frozen=True, array_like=True):
    x: int


class Inner(msgspec.Struct, frozen=True, omit_defaults=True):
    count: int = 0
    points: tuple[Point, ...] = ()


class Outer(msgspec.Struct, frozen=True, omit_defaults=True):
    inner: Inner = Inner(1)
    maybe: Inner | None = None
    many: tuple[Inner, ...] = (Inner(2),)


small = st.integers(0, 2)
inners = st.builds(Inner, small, st.lists(st.builds(Point, small), max_size=3).map(tuple))
outers = st.builds(Outer, inners, st.none() | inners, st.lists(inners, max_size=4).map(tuple))


def sent(value):
    return msgpack.unpackb(encode(value))


@settings(derandomize=True, max_examples=100, deadline=None)
@given(plain, plain)
def test_a_patch_gives_the_new_value_and_leaves_the_old(old, new):
    before = sent(old)
    assert patched(old, sent(diff(old, new))) == new
    assert old == before


@settings(derandomize=True, max_examples=100, deadline=None)
@given(st.lists(outers, min_size=2, max_size=5))
def test_patches_between_structs_apply_to_their_encoding(views):
    held, last = None, None
    for view in (Outer(), *views):
        held, last = patched(held, sent(diff(last, view))), view
        assert msgspec.convert(held, Outer) == view


def test_a_list_that_slides_along_costs_only_its_new_line():
    lines = [{"serial": n, "text": "x" * 50} for n in range(201)]
    assert len(encode(diff(lines[:200], lines[1:]))) < 100
    assert len(encode(diff(lines[1:], lines))) < 100
