import msgspec
import pytest

from orderboard.protocol.codec import encode
from orderboard.protocol.mending import read_as
from orderboard.protocol.views import Briefing, Desk, Overview
from orderboard.session import Session, prepare
from tests.host.club import ENGINEMAN, TEAL


@pytest.fixture(scope="module")
def session():
    session = Session.begin(prepare(TEAL, "meet"))
    session.advance(session.time_s + 600)
    return session


def plain(view):
    return msgspec.msgpack.decode(encode(view))


def maps_in(value):
    if isinstance(value, dict):
        yield value
    if isinstance(value, dict | list):
        for item in list(value.values()) if isinstance(value, dict) else value:
            yield from maps_in(item)


def test_a_view_from_before_any_one_field_was_added_still_opens(session):
    views = [(session.desk(line.seat), Desk) for line in session.seats()]
    tried = 0
    for view, kind in (*views, (session.overview(), Overview)):
        value = plain(view)
        for fields in list(maps_in(value)):
            for key in list(fields)[1:]:
                kept = fields.pop(key)
                assert isinstance(read_as(value, kind), kind)
                fields[key] = kept
                tried += 1
    assert tried > 100


def test_what_a_later_version_added_is_left_out(session):
    briefing = plain(session.briefing())
    briefing["book"]["preface"] = "new"
    assert read_as(briefing, Briefing) == session.briefing()

    desk = plain(session.desk(ENGINEMAN))
    desk["advice"]["commands"] = [{"do": "sand-rail"}, {"do": "ring-bell", "on": True, "how": 1}]
    desk["view"]["scene"]["weather"] = "hail"
    read = read_as(desk, Desk)
    assert [plain(command) for command in read.advice.commands] == [{"do": "ring-bell", "on": True}]
    assert read.view == session.desk(ENGINEMAN).view


def test_a_value_of_the_wrong_kind_is_still_an_error():
    with pytest.raises(msgspec.ValidationError):
        read_as({"time_s": "noon"}, Overview)
