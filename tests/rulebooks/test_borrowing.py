from orderboard.maps import load_map
from orderboard.railroad.rulebook import Topic
from orderboard.rulebooks import book_for, load_rulebook


def test_a_book_borrows_rules_for_double_track_only_on_a_map_that_has_it():
    erie, kerrville = (load_map(name).railroad for name in ("erie", "kerrville"))
    borrower, own = book_for(erie, "pacific"), load_rulebook("pacific")
    assert borrower.number(Topic.KEEP_RIGHT) == "Erie 102a"
    assert borrower.number(Topic.STOP_AT_CROSSING) == own.number(Topic.STOP_AT_CROSSING)
    assert book_for(kerrville, "pacific") == own
    assert book_for(erie) == load_rulebook("erie-1891")
