"""The difference between two views, each as plain maps and arrays.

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
from typing import Any

Plain = Any
"""What msgpack carries: maps with text keys, arrays and scalars."""
Patch = Any
Changes = dict[str, Patch]
"""A patch to the map of all views by name."""

_REMOVE = _COPY = 0
_NEW = 1
_EDIT = 2
_ARRAYS = (list, tuple)
_CONTAINERS = (dict, list, tuple)
_SHORT_ARRAY = 6

REMOVED: Patch = (_REMOVE,)


def whole(value: Plain) -> Patch:
    return (_NEW, value) if isinstance(value, _CONTAINERS) else value


def diff(old: Plain, new: Plain) -> Patch:
    """The patch that turns `old` into `new`, which differ."""
    if isinstance(new, dict) and isinstance(old, dict):
        return _diff_maps(old, new)
    if isinstance(new, _ARRAYS) and isinstance(old, _ARRAYS) and old and new:
        if len(new) <= _SHORT_ARRAY and not isinstance(new[0], _CONTAINERS):
            return whole(new)
        return _diff_arrays(old, new)
    return whole(new)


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
    pieces: list[list[Any]] = []
    cursor = 0
    for item in new:
        found = cursor if cursor < len(old) and old[cursor] == item else _find(old, item)
        if found is not None:
            last = pieces[-1] if pieces else None
            if last and last[0] == _COPY and last[1] + last[2] == found:
                last[2] += 1
            else:
                pieces.append([_COPY, found, 1])
            cursor = found + 1
        elif cursor < len(old) and isinstance(item, _CONTAINERS):
            pieces.append([_EDIT, cursor, diff(old[cursor], item)])
            cursor += 1
        else:
            pieces.append([_NEW, item])
    return (_EDIT, *pieces)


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
