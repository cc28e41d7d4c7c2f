"""Requests and replies as msgpack frames."""

from collections.abc import Sequence

import msgspec
from msgspec import Struct

from orderboard.protocol.mending import read_as
from orderboard.protocol.replies import Reason, Reply
from orderboard.protocol.requests import Hello, Request

PROTOCOL = 1
DEFAULT_PORT = 7131
MOST_REQUEST_BYTES = 16 * 1024
MOST_REPLY_BYTES = 32 * 1024 * 1024

_MOST_EXPLANATION = 200
_ARRAY_16, _ARRAY_32, _SHORT_ARRAY = b"\xdc", b"\xdd", 0x90

encode = msgspec.msgpack.Encoder().encode
_requests: msgspec.msgpack.Decoder[Request] = msgspec.msgpack.Decoder(Request)
_replies: msgspec.msgpack.Decoder[list[Reply]] = msgspec.msgpack.Decoder(list[Reply])

UNREADABLE = (msgspec.MsgspecError, ValueError, TypeError, OverflowError, RecursionError)
"""All that msgspec raises on bad bytes."""


class BadFrame(Exception):
    def __init__(self, text: str, reason: Reason = Reason.MALFORMED) -> None:
        super().__init__(text)
        self.reason = reason


class _AnyHello(Struct):
    """The one thing that every version's first frame has."""

    protocol: int


def decode_request(frame: bytes | str) -> Request:
    if isinstance(frame, str):
        raise BadFrame("Frames must be binary msgpack, not text.")
    try:
        return _requests.decode(frame)
    except UNREADABLE as error:
        raise BadFrame(f"That is not a request: {str(error)[:_MOST_EXPLANATION]}") from None


def decode_hello(frame: bytes | str) -> Hello:
    """The version is read first, since another version's greeting may have other fields."""
    try:
        spoken = msgspec.msgpack.decode(frame, type=_AnyHello).protocol  # type: ignore[arg-type]
    except UNREADABLE:
        spoken = PROTOCOL
    if spoken != PROTOCOL:
        older = "server" if spoken > PROTOCOL else "client"
        raise BadFrame(
            f"This server speaks protocol {PROTOCOL} and the client {spoken}. Update the {older}.",
            Reason.PROTOCOL,
        )
    request = decode_request(frame)
    if not isinstance(request, Hello):
        raise BadFrame("The first request must be hello.")
    return request


def frame_of(replies: Sequence[bytes]) -> bytes:
    """Joins replies that are already encoded, so that one encoding serves many connections."""
    return array_head(len(replies)) + b"".join(replies)


def array_head(count: int) -> bytes:
    """What goes before so many encoded items to make an array of them."""
    if count < 16:
        return bytes((_SHORT_ARRAY | count,))
    if count < 2**16:
        return _ARRAY_16 + count.to_bytes(2)
    return _ARRAY_32 + count.to_bytes(4)


def decode_replies(frame: bytes | str) -> list[Reply]:
    if isinstance(frame, str):
        raise BadFrame("The server sent text, so it is not an Orderboard server.")
    try:
        try:
            return _replies.decode(frame)
        except msgspec.ValidationError:
            return read_as(msgspec.msgpack.decode(frame), list[Reply])
    except UNREADABLE as error:
        raise BadFrame(f"The server's frame cannot be read: {error}") from None
