"""Reading a value that another version wrote, whose types had fields that ours lack or need."""

import datetime
from typing import Any, TypeVar

import msgspec
from msgspec import inspect

from orderboard.protocol.diffs import Plain

T = TypeVar("T")

_BLANKS: dict[type, Plain] = {
    inspect.BoolType: False,
    inspect.IntType: 0,
    inspect.FloatType: 0.0,
    inspect.StrType: "",
    inspect.BytesType: b"",
    inspect.DateType: datetime.date(1900, 1, 1),
    inspect.VarTupleType: (),
    inspect.ListType: (),
    inspect.DictType: {},
}
_shapes: dict[Any, inspect.Type] = {}


class _Unknown(Exception):
    """A member of a union or an enum that this version does not have."""


def read_as(value: Plain, kind: type[T]) -> T:
    """Unknown fields and items are left out, and missing fields are blank.

    Raises msgspec.ValidationError if even so the value does not fit.
    """
    try:
        return msgspec.convert(value, kind)
    except msgspec.ValidationError as error:
        try:
            return msgspec.convert(_mend(value, _shape(kind)), kind)
        except _Unknown:
            raise error from None


def _shape(kind: Any) -> inspect.Type:
    if kind not in _shapes:
        _shapes[kind] = inspect.type_info(kind)
    return _shapes[kind]


def _mend(value: Plain, shape: inspect.Type) -> Plain:
    is_array = isinstance(value, list | tuple)
    match shape:
        case inspect.UnionType():
            return None if value is None else _mend(value, _member(value, shape))
        case inspect.EnumType() if value not in [member.value for member in shape.cls]:
            raise _Unknown
        case inspect.StructType(array_like=True) if is_array:
            return _mend_row(value, shape)
        case inspect.StructType() if isinstance(value, dict):
            return _mend_fields(value, shape)
        case inspect.VarTupleType() | inspect.ListType() if is_array:
            return _mend_items(value, shape.item_type)
    return value


def _member(value: Plain, union: inspect.UnionType) -> inspect.Type:
    members = [shape for shape in union.types if not isinstance(shape, inspect.NoneType)]
    if len(members) == 1:
        return members[0]
    if not isinstance(value, dict):
        return inspect.AnyType()
    for shape in members:
        if isinstance(shape, inspect.StructType) and value.get(shape.tag_field) == shape.tag:
            return shape
    raise _Unknown


def _mend_items(items: Plain, shape: inspect.Type) -> Plain:
    mended = []
    for item in items:
        try:
            mended.append(_mend(item, shape))
        except _Unknown:
            continue
    return mended


def _mend_row(row: Plain, shape: inspect.StructType) -> Plain:
    if shape.tag is not None:
        return row
    mended = [_mend(item, field.type) for item, field in zip(row, shape.fields, strict=False)]
    return mended + [_blank(field.type) for field in shape.fields[len(row) :] if field.required]


def _mend_fields(fields: dict[str, Plain], shape: inspect.StructType) -> Plain:
    mended: dict[str, Plain] = {shape.tag_field: shape.tag} if shape.tag_field else {}
    for field in shape.fields:
        name = field.encode_name
        if name in fields:
            try:
                mended[name] = _mend(fields[name], field.type)
            except _Unknown:
                if field.required:
                    mended[name] = _stand_in(field.type)
        elif field.required:
            mended[name] = _blank(field.type)
    return mended


def _stand_in(shape: inspect.Type) -> Plain:
    """A word that we do not know can be replaced; a thing that we do not know cannot."""
    if isinstance(shape, inspect.UnionType) and not shape.includes_none:
        raise _Unknown
    return _blank(shape)


def _blank(shape: inspect.Type) -> Plain:
    match shape:
        case inspect.UnionType():
            return None if shape.includes_none else _blank(shape.types[0])
        case inspect.EnumType():
            return next(iter(shape.cls)).value
        case inspect.TupleType():
            return [_blank(item) for item in shape.item_types]
        case inspect.StructType():
            return _mend_row((), shape) if shape.array_like else _mend_fields({}, shape)
    return _BLANKS.get(type(shape))
