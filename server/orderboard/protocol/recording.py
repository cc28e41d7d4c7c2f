"""The replay file: what every view showed, as key frames and patches.

The file is `MAGIC`, two bytes of version, and a msgpack `_File`. Views are kept as plain maps and
are fitted to today's types as they are shown, so a recording outlives changes to them.
"""

import lzma
import zlib
from enum import StrEnum

import msgspec
from msgspec import Struct

from orderboard.protocol.codec import UNREADABLE, array_head, encode
from orderboard.protocol.diffs import Changes, Plain
from orderboard.protocol.mending import read_as
from orderboard.protocol.views import Briefing, Debrief
from orderboard.railroad.errors import BadInput

MAGIC = b"Orderboard replay\n"
VERSION = 1
SUFFIX = ".obreplay"

_MOST_UNPACKED_BYTES = 64 * 1024 * 1024
_REPACKED_ABOVE_BYTES = 1_000_000
_XZ_MAGIC = b"\xfd7zXZ"
_DAMAGE = (*UNREADABLE, zlib.error, lzma.LZMAError)


class MarkKind(StrEnum):
    OTHER = "other"
    ORDER = "order"
    MEET = "meet"
    VIOLATION = "violation"
    WRECK = "wreck"


class Mark(Struct, frozen=True, kw_only=True, omit_defaults=True):
    """A moment on the timeline."""

    time_s: int
    kind: MarkKind
    text: str
    seat: str = ""
    train: str = ""


class Label(Struct, frozen=True, kw_only=True):
    session: str
    title: str
    briefing: Briefing
    start_s: int
    end_s: int
    marks: tuple[Mark, ...]
    debrief: Debrief | None
    """None if the session had not ended."""


class Frame(Struct, frozen=True, array_like=True):
    time_s: int
    changes: Changes


class Reel(Struct, frozen=True):
    """A stretch of the recording that can be played without any other."""

    key: dict[str, Plain]
    """Every view, whole, before the first frame."""
    frames: list[Frame]


class PackedReel(Struct, frozen=True, array_like=True):
    start_s: int
    data: bytes


class Recording(Struct, frozen=True):
    label: Label
    reels: tuple[PackedReel, ...]


class _File(Struct):
    label: bytes
    reels: tuple[PackedReel, ...]


def encode_reel(key: bytes, frames: bytes | bytearray, count: int) -> bytes:
    """A `Reel`, from parts that are already encoded. Deflated, it is a `PackedReel`'s data."""
    return encode({"key": msgspec.Raw(key), "frames": msgspec.Raw(array_head(count) + frames)})


def unpack_reel(reel: PackedReel) -> Reel:
    try:
        return msgspec.msgpack.decode(_inflate(reel.data), type=Reel)
    except _DAMAGE as error:
        raise BadInput(f"Part of the replay is damaged ({error}). Export it again.") from None


def write_recording(recording: Recording) -> bytes:
    label = zlib.compress(encode(recording.label), 9)
    reels = recording.reels
    if sum(len(reel.data) for reel in reels) > _REPACKED_ABOVE_BYTES:
        reels = tuple(map(_repacked, reels))
    return MAGIC + VERSION.to_bytes(2) + encode(_File(label, reels))


def _repacked(reel: PackedReel) -> PackedReel:
    """Slower than zlib, but it sees far enough back to find that a big road's desks repeat."""
    try:
        return PackedReel(reel.start_s, lzma.compress(_inflate(reel.data), preset=4))
    except _DAMAGE:
        return reel  # The rest can still be played.


def read_recording(data: bytes, name: str) -> Recording:
    if not data.startswith(MAGIC):
        raise BadInput(f"{name} is not a replay. Make one with: orderboard export ID")
    body = len(MAGIC) + 2
    if int.from_bytes(data[len(MAGIC) : body]) > VERSION:
        raise BadInput(f"{name} was written by a newer Orderboard. Update this one to play it.")
    try:
        file = msgspec.msgpack.decode(data[body:], type=_File)
        label = read_as(msgspec.msgpack.decode(_inflate(file.label)), Label)
        if not file.reels:
            raise ValueError("it holds no frames")
    except _DAMAGE as error:
        raise BadInput(f"{name} is damaged or cut short ({error}). Export it again.") from None
    return Recording(label, file.reels)


def _inflate(data: bytes) -> bytes:
    is_xz = data.startswith(_XZ_MAGIC)
    stream = lzma.LZMADecompressor(memlimit=_MOST_UNPACKED_BYTES) if is_xz else zlib.decompressobj()
    inflated = stream.decompress(data, _MOST_UNPACKED_BYTES)
    if not stream.eof:
        raise ValueError("a block is cut short or too large")
    return inflated
