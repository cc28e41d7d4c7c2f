"""Write docs/rules.md from the referee's checks and the books: `python tools/rules_page.py`."""

import tomllib
from pathlib import Path

from orderboard.protocol.seats import Role
from orderboard.railroad.rulebook import Rule, Rulebook, Topic
from orderboard.railroad.signals import Device, Meaning, SignalCode
from orderboard.referee.checks import Offence
from orderboard.referee.referee import GROUPS
from orderboard.rulebooks import RULEBOOK_IDS, load_rulebook

PAGE = Path(__file__).parent.parent / "docs" / "rules.md"
_TEXT = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
_OFFENCES = [offence for group in GROUPS for offence in group.offences]

_OBEYED_UNDER = {
    Meaning.GO_AHEAD: Topic.START_SIGNAL,
    Meaning.STOP: Topic.STOP_SIGNAL,
    Meaning.SLOW: Topic.STOP_SIGNAL,
    Meaning.BACK: Topic.BACKING,
    Meaning.STOP_NEXT_STATION: Topic.FLAG_STOP,
    Meaning.PARTED: Topic.PARTED,
}
"""Where heeding a conductor's signal is checked."""
_CHARGED_UNDER = {
    Topic.OBEY_ORDERS: Topic.MEET_ORDER,
    Topic.REGULARS_ORDER: Topic.CLEAR_SUPERIOR_CLASS,
    Topic.SECTION_ORDER: Topic.SECTION_SIGNALS,
    Topic.STOP_AT_MEET: Topic.APPROACH_SWITCH,
    Topic.ANNUL_ORDER: Topic.MEET_ORDER,
    Topic.SUPERIOR_FIRST: Topic.SUPERIOR_HELD,
}
"""Rules whose breach shows as a breach of another."""


def charged_under(book: Rulebook, rule: Rule) -> list[Offence]:
    def topics(offence: Offence) -> tuple[Topic | None, ...]:
        return offence.topics if offence.each else (offence.topic_in(book),)

    return [
        offence
        for offence in _OFFENCES
        if any(topic and book.number(topic) == rule.number for topic in topics(offence))
    ]


def _cite(book: Rulebook, topic: Topic) -> str:
    number = book.number(topic)
    if not number:
        raise LookupError(f"{book.id} has no rule on {topic}.")
    return number if number.startswith("Form") else f"Rule {number}"


def _for_signal(book: Rulebook, code: SignalCode) -> str:
    topic = Topic.NEEDLESS_WHISTLE
    if code.device is not Device.WHISTLE:
        if code.meaning not in _OBEYED_UNDER:
            return "Not simulated: the signal is given and heard, but nobody is held to it."
        topic = _OBEYED_UNDER[code.meaning]
    return f"Enforced through {_cite(book, topic)}."


def _remark(book: Rulebook, rule: Rule) -> dict[str, str]:
    """A book that extends another shares its remarks, unless it has its own."""
    remarks = _TEXT["books"][book.id]
    inherited = _TEXT["books"].get(remarks.get("extends", ""), {})
    return dict(remarks.get(rule.number, inherited.get(rule.number, {})))


def standing(book: Rulebook, rule: Rule) -> str:
    """Raises `LookupError` for a rule that nothing accounts for."""
    remark = _remark(book, rule)
    but = f" Not simulated: {remark['but']}" if "but" in remark else ""
    if offences := charged_under(book, rule):
        titles = "; ".join(offence.title[0].lower() + offence.title[1:] for offence in offences)
        return f"Enforced: {titles}.{but}"
    if "through" in remark:
        return f"Enforced through {_cite(book, Topic(remark['through']))}.{but}"
    if "built_in" in remark:
        return f"Enforced by the game itself: {remark['built_in']}{but}"
    if "not" in remark:
        return f"Not simulated: {remark['not']}"
    if Topic.JOINT_RESPONSIBILITY in rule.topics:
        return "Enforced: both of the crew are charged for each joint offence."
    for topic in rule.topics:
        if topic in _CHARGED_UNDER:
            return f"Enforced through {_cite(book, _CHARGED_UNDER[topic])}."
    for code in book.codes:
        if code.rule == rule.number:
            return _for_signal(book, code)
    raise LookupError(f"Say in rules_page.toml what becomes of Rule {rule.number} of {book.id}.")


def _answerable(offence: Offence) -> str:
    if not offence.joint:
        return offence.role.value
    return f"{offence.role}, jointly" if offence.role is Role.CONDUCTOR else "engineman, jointly"


def page() -> str:
    books = [load_rulebook(book_id) for book_id in RULEBOOK_IDS]
    lines = [_TEXT["preface"].strip(), "", "## Offences"]
    for group in GROUPS:
        if group.offences:
            lines += [
                "",
                f"### {group.heading}",
                "",
                "| Offence | Seat | Demerits |",
                "|---|---|---|",
            ]
            lines += [f"| {o.title} | {_answerable(o)} | {o.demerits} |" for o in group.offences]
    for book in books:
        lines += ["", f"## {book.title} (`{book.id}`)", ""]
        lines += ["| Rule | Subject | In the game |", "|---|---|---|"]
        lines += [f"| {r.number} | {r.title} | {standing(book, r)} |" for r in book.rules]
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
