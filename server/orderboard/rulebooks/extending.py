"""Laying one book's changes over another, before either is checked."""

import re
from typing import Any

from orderboard.railroad.errors import BadInput

Table = dict[str, Any]


def extend(base: Table, changes: Table) -> Table:
    changes = dict(changes)
    struck = changes.pop("without_rules", [])
    numbers = [rule["number"] for rule in base["rules"]]
    if not isinstance(struck, list) or any(number not in numbers for number in struck):
        raise BadInput('`without_rules` must list numbers of the book\'s rules, like ["93a"].')
    kept_rules = [rule for rule in base["rules"] if rule["number"] not in struck]
    kept_codes = [code for code in base["codes"] if code["rule"] not in struck]
    return _overlay(base, changes) | {
        "rules": _rules(kept_rules, _entries(changes, "rules")),
        "codes": _codes(kept_codes, _entries(changes, "codes")),
    }


def _overlay(base: Table, changes: Table) -> Table:
    """Tables are merged, but for the numerals: two roads' codes do not mix."""
    merged = dict(base)
    for key, value in changes.items():
        both_tables = isinstance(value, dict) and isinstance(base.get(key), dict)
        merged[key] = _overlay(base[key], value) if both_tables and key != "numerals" else value
    return merged


def _entries(changes: Table, key: str) -> list[Table]:
    entries = changes.get(key, [])
    if not isinstance(entries, list) or not all(isinstance(entry, dict) for entry in entries):
        raise BadInput(f"write each of the {key} under its own [[{key}]] heading.")
    return entries


def _rules(base: list[Table], changes: list[Table]) -> list[Table]:
    """A rule amends the one with its number, and takes its topics away from any other."""
    for rule in changes:
        if not isinstance(rule.get("number"), str) or not isinstance(rule.get("topics", []), list):
            raise BadInput('a rule needs a number in quotes, like "93a", and its topics in a list.')
    taken = [topic for rule in changes for topic in rule.get("topics", ())]
    by_number = {
        rule["number"]: rule | {"topics": [t for t in rule.get("topics", ()) if t not in taken]}
        for rule in base
    }
    for rule in changes:
        by_number[rule["number"]] = by_number.get(rule["number"], {}) | rule
    return sorted(by_number.values(), key=_place_in_book)


def _place_in_book(rule: Table) -> tuple[float, str]:
    digits = re.search(r"\d+", rule["number"])
    return (int(digits[0]), rule["number"]) if digits else (float("inf"), "")


def _codes(base: list[Table], changes: list[Table]) -> list[Table]:
    """A code displaces those that say the same thing, and those that sound the same."""

    def displaces(new: Table, old: Table) -> bool:
        whens = (new.get("when", "always"), old.get("when", "always"))
        at_once = "always" in whens or whens[0] == whens[1]
        sounds_alike = new.get("pattern") == old["pattern"] and at_once
        means_alike = new.get("meaning") == old["meaning"]
        return bool(new.get("device") == old["device"] and (sounds_alike or means_alike))

    return [old for old in base if not any(displaces(new, old) for new in changes)] + changes
