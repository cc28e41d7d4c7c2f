"""The difference between two views, as a patch to the plain maps and arrays that encode them.

A patch is one of:

    a scalar          the new value
    {key: patch}      patch these keys of a map
    [0]               remove this key
    [1, value]        the new value, whole
    [2, piece, ...]   a new array, made of pieces:
                          [0, start, count]   so many items of the old one
                          [1, value]          a new item
                          [2, index, patch]   an item of the old one, patched

Nothing is ever changed in place, so old and new values share what they have in common.
"""

from collections.abc import Sequence
from functools import cache
from itertools import compress, count
from operator import is_not, ne
from typing import Any

from msgspec import NODEFAULT, Struct, structs

Plain = Any
"""What msgpack carries: maps with text keys, arrays and scalars."""
Patch = Any
Changes = dict[str, Patch]
"""A patch to the map of all views by name."""

_REMOVE = _COPY = 0
_NEW = 1
_EDIT = 2
_ARRAYS = (list, tuple)
_SCALARS = (int, float, str, type(None))
_SHORT_ARRAY = 6

REMOVED: Patch = (_REMOVE,)

_Layout = list[tuple[str, Any]]
"""Each field's key on the wire, and its default."""


def whole(value: Plain) -> Patch:
    return value if isinstance(value, _SCALARS) else (_NEW, value)


def diff(old: Any, new: Any) -> Patch:
    """The patch that turns `old` into `new`.

    They are plain, or frozen Structs. Structs are compared as they stand, which costs little where
    they share parts, and stay in the patch until it is encoded.
    """
    if isinstance(new, Struct):
        layout = _layout(type(new)) if type(old) is type(new) else None
        return (_NEW, new) if layout is None else _diff_structs(old, new, layout)
    if isinstance(new, dict) and isinstance(old, dict):
        return _diff_maps(old, new)
    if isinstance(new, _ARRAYS) and isinstance(old, _ARRAYS) and old and new:
        if len(new) <= _SHORT_ARRAY and isinstance(new[0], _SCALARS):
            return whole(new)
        return _diff_arrays(old, new)
    return whole(new)


@cache
def _layout(kind: type[Struct]) -> _Layout | None:
    """None for a kind that is encoded as an array, and so is always sent whole."""
    if kind.__struct_config__.array_like:
        return None
    return [(field.encode_name, _default(field)) for field in structs.fields(kind)]


def _diff_structs(old: Struct, new: Struct, layout: _Layout) -> Patch:
    before, after = structs.astuple(old), structs.astuple(new)
    patch: dict[str, Patch] = {}
    for index in compress(count(), map(is_not, before, after)):
        was, now = before[index], after[index]
        if was != now:
            key, default = layout[index]
            if isinstance(now, _SCALARS):
                patch[key] = now
            else:
                # A default may have been left out of the encoding, and so cannot be patched.
                patch[key] = (_NEW, now) if was == default else diff(was, now)
    return patch


def _default(field: structs.FieldInfo) -> Any:
    return field.default if field.default_factory is NODEFAULT else field.default_factory()


def _diff_maps(old: dict[str, Plain], new: dict[str, Plain]) -> Patch:
    patch = {}
    for key, value in new.items():
        if key not in old:
            patch[key] = whole(value)
        elif old[key] != value:
            patch[key] = diff(old[key], value)
    for key in old:
        if key not in new:
            patch[key] = REMOVED
    return patch


def _diff_arrays(old: Sequence[Plain], new: Sequence[Plain]) -> Patch:
    pieces: list[Any] = []
    cursor = done = 0
    while done < len(new):
        item = new[done]
        found = cursor if cursor < len(old) and old[cursor] == item else _find(old, item)
        taken = 1
        if found is not None:
            taken = _run_length(old[found:], new[done:])
            pieces.append((_COPY, found, taken))
            cursor = found + taken
        elif cursor < len(old) and not isinstance(item, _SCALARS):
            pieces.append((_EDIT, cursor, diff(old[cursor], item)))
            cursor += 1
        else:
            pieces.append((_NEW, item))
        done += taken
    return (_EDIT, *pieces)


def _run_length(old: Sequence[Plain], new: Sequence[Plain]) -> int:
    """How many items they have in common from their first, which is known to be one."""
    most = min(len(old), len(new))
    if old[:most] == new[:most]:
        return most
    return next(compress(count(1), map(ne, old[1:], new[1:])), most)


def _find(items: Sequence[Plain], item: Plain) -> int | None:
    try:
        return items.index(item)
    except ValueError:
        return None


def patched(old: Plain, patch: Patch) -> Plain:
    """Raises LookupError, TypeError or ValueError if the patch was not made for `old`."""
    if isinstance(patch, dict):
        new = dict(old)
        for key, change in patch.items():
            if isinstance(change, _ARRAYS) and change[0] == _REMOVE:
                new.pop(key, None)
            else:
                new[key] = patched(new.get(key), change)
        return new
    if not isinstance(patch, _ARRAYS):
        return patch
    if patch[0] == _NEW:
        return patch[1]
    items: list[Plain] = []
    for piece in patch[1:]:
        if piece[0] == _COPY:
            items += old[piece[1] : piece[1] + piece[2]]
        elif piece[0] == _NEW:
            items.append(piece[1])
        else:
            items.append(patched(old[piece[1]], piece[2]))
    return items
