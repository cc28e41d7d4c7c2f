import re
from contextlib import suppress
from pathlib import Path
from typing import get_args

import msgpack
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from msgspec.structs import replace

from orderboard.protocol import codec, replies, requests
from tests.host.strategies import actions

quick = settings(derandomize=True, max_examples=150, deadline=None)
anything = st.recursive(
    st.none() | st.floats() | st.integers(-(2**63), 2**64 - 1) | st.text(max_size=5) | st.binary(),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=3), inner),
    max_leaves=4,
)


def refused_or_sound(frame):
    for decode in (codec.decode_request, codec.decode_hello):
        with suppress(codec.BadFrame):
            request = decode(frame)
            assert codec.decode_request(codec.encode(request)) == request


@quick
@given(st.binary(max_size=60))
def test_any_bytes_are_a_request_or_a_bad_frame(frame):
    refused_or_sound(frame)


@quick
@given(actions, anything, st.randoms(use_true_random=False))
def test_a_request_survives_the_wire_and_a_damaged_one_is_refused_or_sound(action, junk, dice):
    action = replace(action, seq=1)
    frame = codec.encode(action)
    assert codec.decode_request(frame) == action

    at = dice.randrange(len(frame))
    refused_or_sound(frame[:at] + bytes([dice.randrange(256)]) + frame[at + 1 :])
    fields = msgpack.unpackb(frame)
    inner = fields.get("command", fields)
    inner[dice.choice(list(inner))] = junk
    refused_or_sound(msgpack.packb(fields))
    for bad in (frame[:at], msgpack.packb(msgpack.unpackb(frame) | {"more": junk})):
        with pytest.raises(codec.BadFrame):
            codec.decode_request(bad)


@pytest.mark.parametrize("count", [1, 15, 16, 70_000])
def test_encoded_replies_join_into_one_array(count):
    frame = codec.frame_of([codec.encode(replies.Ack(1))] * count)
    assert msgpack.unpackb(frame) == [{"type": "ack", "seq": 1, "refusal": ""}] * count


def test_a_client_skips_replies_and_fields_that_it_does_not_know():
    frame = msgpack.packb(
        [
            {"type": "telegram", "text": "new"},
            {"type": "ack", "seq": 3, "took_ms": 4},
            {"type": "goodbye", "reason": "new", "text": "Go."},
        ]
    )
    assert codec.decode_replies(frame) == [
        replies.Ack(3),
        replies.Goodbye(replies.Reason.OTHER, "Go."),
    ]


def test_the_manual_has_every_message_and_its_fields():
    manual = Path(__file__).parents[2].joinpath("docs", "protocol.md").read_text()
    for kind in (*get_args(requests.Request), *get_args(replies.Reply)):
        tag = kind.__struct_config__.tag
        row = re.search(rf"^\| `{tag}` \|.*", manual, re.MULTILINE)
        assert row, tag
        assert all(f"`{name}`" in row[0] for name in kind.__struct_fields__ if name != "seq"), tag
    assert all(f"`{reason}`" in manual for reason in replies.Reason)
