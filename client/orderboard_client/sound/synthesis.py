"""Waves from -1 to 1, made from the figures in `assets/sound.toml`."""

import zlib
from collections.abc import Iterable, Sequence
from functools import cache

import msgspec
import numpy as np
from msgspec import Struct
from numpy.typing import NDArray

from orderboard_client.widgets.theme import assets_folder

Wave = NDArray[np.float64]
BLAST_GAP_S = 0.2
_WHISTLE_RISE_S = 0.06


class _Whistle(Struct, frozen=True, forbid_unknown_fields=True):
    chords_hz: tuple[tuple[int, ...], ...]
    overtones: tuple[float, ...]
    breath: float
    peak: float


class _Struck(Struct, frozen=True, forbid_unknown_fields=True):
    seconds: float
    rings: tuple[tuple[float, float, float], ...]
    burst: tuple[float, float, float]
    peak: float
    rise_s: float = 0.0003


class _Sounds(Struct, frozen=True, forbid_unknown_fields=True):
    format: int
    whistle: _Whistle
    struck: dict[str, _Struck]


@cache
def _sounds() -> _Sounds:
    return msgspec.toml.decode((assets_folder() / "sound.toml").read_bytes(), type=_Sounds)


def _hiss(samples: int, centre_hz: float, rate: int) -> Wave:
    """Noise within an octave or so of a pitch. It loops without a seam."""
    spectrum = np.fft.rfft(np.random.default_rng(1).standard_normal(samples))
    octaves = np.log2(np.maximum(np.fft.rfftfreq(samples, 1 / rate), 1) / centre_hz)
    return _peaking_at(1, np.fft.irfft(spectrum * np.exp(-(octaves**2) / 2), samples))


def _peaking_at(peak: float, wave: Wave) -> Wave:
    return wave * (peak / float(np.abs(wave).max()))


@cache
def struck(name: str, rate: int) -> Wave:
    recipe = _sounds().struck[name]
    time_s = np.arange(round(recipe.seconds * rate)) / rate
    centre_hz, strength, fade_s = recipe.burst
    wave = _hiss(len(time_s), centre_hz, rate) * strength * np.exp(-time_s / fade_s)
    for pitch_hz, strength, fade_s in recipe.rings:
        wave += strength * np.sin(2 * np.pi * pitch_hz * time_s) * np.exp(-time_s / fade_s)
    rise = np.clip(time_s / recipe.rise_s, 0, 1)
    fall = np.clip((1 - time_s / recipe.seconds) * 6, 0, 1)
    return _peaking_at(recipe.peak, wave * rise * fall)


def voices() -> range:
    return range(len(_sounds().whistle.chords_hz))


def voice_of(engine: str) -> int:
    return zlib.crc32(engine.encode()) % len(voices())


@cache
def whistle_loop(voice: int, rate: int) -> Wave:
    """One second. Every pitch is a whole number of hertz, so it can be held for any time."""
    whistle = _sounds().whistle
    chord_hz = whistle.chords_hz[voice]
    turn = np.arange(rate) * (2 * np.pi / rate)
    wave = _hiss(rate, 3 * chord_hz[0], rate) * whistle.breath * len(chord_hz)
    for pipe, pitch_hz in enumerate(chord_hz):
        phase = pitch_hz * turn + 0.35 * np.sin((4 + pipe) * turn) + pipe
        for overtone, strength in enumerate(whistle.overtones, 1):
            wave += strength * np.sin(overtone * phase)
    return _peaking_at(whistle.peak, wave)


def whistle_signal(voice: int, blasts_ms: Sequence[int], rate: int) -> Wave:
    blows, start_s = [], 0.0
    for blast_ms in blasts_ms:
        samples = max(blast_ms * rate // 1000, 2)
        from_end_s = np.minimum(np.arange(samples), np.arange(samples)[::-1]) / rate
        swell = np.clip(from_end_s / _WHISTLE_RISE_S, 0, 1)
        blows.append((start_s, np.resize(whistle_loop(voice, rate), samples) * swell))
        start_s += blast_ms / 1000 + BLAST_GAP_S
    return in_turn(blows, rate)


def in_turn(parts: Iterable[tuple[float, Wave]], rate: int) -> Wave:
    """Waves laid together, each from its own second."""
    placed = [(round(start_s * rate), wave) for start_s, wave in parts]
    whole = np.zeros(max((start + len(wave) for start, wave in placed), default=1))
    for start, wave in placed:
        whole[start : start + len(wave)] += wave
    return whole.clip(-1, 1)
