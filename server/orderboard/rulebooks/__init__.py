"""The five books as data, and house rules that extend them."""

from orderboard.rulebooks.borrowing import book_for
from orderboard.rulebooks.loading import RULEBOOK_IDS, load_rulebook, read_house_rules

__all__ = ["RULEBOOK_IDS", "book_for", "load_rulebook", "read_house_rules"]
