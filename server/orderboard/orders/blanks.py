"""A book's forms as blanks to fill, for a client that offers them."""

from msgspec import Struct

from orderboard.orders.template import Choice, Slot, Template, Text, compile_template
from orderboard.railroad.rulebook import Rulebook

_TAKES = {
    "train": ("train", "other", "after", "yields_to"),
    "station": ("at", "start", "end", "instead_of"),
    "engine": ("engine",),
    "number": ("minutes", "number", "speed_mph", "schedule"),
    "direction": ("direction", "bound", "unprotected"),
    "date": ("day",),
}


class Blank(Struct, frozen=True, kw_only=True):
    name: str
    takes: str
    """`train`, `station`, `engine`, `time`, `number`, `direction`, `date` or `text`."""


class BlankForm(Struct, frozen=True, kw_only=True):
    letter: str
    title: str
    kind: str
    template: str
    """The sentence with `{name}` for each blank. Filled in, it is what `parse_order` takes."""
    blanks: tuple[Blank, ...]


# The optional blanks that are worth asking for. The rest can be typed.
_USUAL = {
    "run-ahead": {"end"},
    "right-of-track": {"start"},
    "regulars-have-right": {"between"},
    "wait": {"other"},
    "carry-signals": {"start"},
    "run-as-sections": {"start"},
    "run-extra": {"start"},
    "work": {"from_s", "until_s"},
    "work-right": {"from_s"},
}


def blank_forms(book: Rulebook) -> tuple[BlankForm, ...]:
    """Each form that the book offers, in its usual shape."""
    found = []
    for form in book.wording.forms:
        for kind in form.kinds:
            phrase = compile_template(book.wording.phrases[kind])
            text, names = _flatten(phrase, _USUAL.get(kind, set()), book)
            blanks = tuple(Blank(name=name, takes=_takes(name)) for name in names)
            found.append(
                BlankForm(
                    letter=form.letter, title=form.title, kind=kind, template=text, blanks=blanks
                )
            )
    return tuple(found)


def _flatten(template: Template, usual: set[str], book: Rulebook) -> tuple[str, list[str]]:
    text = ""
    names: list[str] = []
    for node in template:
        if isinstance(node, Text):
            text += node.printed
        elif isinstance(node, Slot):
            added = ["one_end", "other_end"] if node.name == "between" else [node.name]
            text += " and ".join(f"{{{name}}}" for name in added)
            names += added
        elif isinstance(node, Choice):
            option = _plainest(node, book)
            if not node.optional or any(Slot(name) in option for name in usual):
                more_text, more_names = _flatten(option, usual, book)
                text += more_text
                names += more_names
    return text, names


def _plainest(choice: Choice, book: Rulebook) -> Template:
    """Choices run from the most particular to the most general."""
    for option in choice.options:
        if option == (Slot("train"),):
            return option
    return choice.options[0 if book.wording.meet_names_siding else -1]


def _takes(name: str) -> str:
    if name.endswith("_s"):
        return "time"
    if name.endswith("_end"):
        return "station"
    return next((takes for takes, names in _TAKES.items() if name in names), "text")
