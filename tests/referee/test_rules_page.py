import pytest
from msgspec.structs import replace

from orderboard.railroad.rulebook import Rule
from orderboard.rulebooks import load_rulebook
from tools import rules_page


def test_the_page_is_current():
    written = rules_page.PAGE.read_text(encoding="utf-8")
    assert written == rules_page.page(), "Run: python tools/rules_page.py"


def test_a_new_rule_must_be_accounted_for():
    book = load_rulebook("sap-1891")
    rule = Rule(number="999", title="New", text="Do it.")
    with pytest.raises(LookupError, match="Rule 999"):
        rules_page.standing(replace(book, rules=(*book.rules, rule)), rule)
