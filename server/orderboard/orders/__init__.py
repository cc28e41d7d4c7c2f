"""Train orders as types, with their wording and their parsing."""

from orderboard.orders.blanks import Blank, BlankForm, blank_forms
from orderboard.orders.errors import AmbiguousWord, MalformedOrder, OrderError, UnknownWord
from orderboard.orders.forms import trains_named
from orderboard.orders.parsing import parse_order, parse_station, parse_train, suggest
from orderboard.orders.wording import word_order

__all__ = [
    "AmbiguousWord",
    "Blank",
    "BlankForm",
    "MalformedOrder",
    "OrderError",
    "UnknownWord",
    "blank_forms",
    "parse_order",
    "parse_station",
    "parse_train",
    "suggest",
    "trains_named",
    "word_order",
]
