"""Sounds as the mixer plays them. With no audio device each is None, and only captions show."""

from collections.abc import Callable
from functools import lru_cache
from typing import Protocol

import numpy as np
import pygame

from orderboard_client.sound import synthesis
from orderboard_client.sound.morse import strokes
from orderboard_client.sound.synthesis import Wave

_MOST_SOUNDER_S = 60
_MOST_BLAST_MS = 4000
_SWELL_MS = 60
_GONG_GAP_S = 0.32
_TORPEDO_GAP_S = 0.4


class Play(Protocol):
    """`Post.play`: it shows the caption and sets the player's volume."""

    def __call__(
        self,
        sound: pygame.mixer.Sound | None,
        caption: str = "",
        loudness: float = 1.0,
        loops: int = 0,
    ) -> pygame.mixer.Channel | None: ...


def start(sound: pygame.mixer.Sound, volume: float, loops: int = 0) -> pygame.mixer.Channel | None:
    """None if every channel is busy."""
    channel: pygame.mixer.Channel | None = pygame.mixer.find_channel()
    if channel:
        # First, or the mixer might catch the opening of a faint sound at full strength.
        channel.set_volume(volume)
        # A loop has no swell of its own, and would begin with a click.
        channel.play(sound, loops, fade_ms=_SWELL_MS if loops else 0)
    return channel


def _for_mixer(make: Callable[[int], Wave]) -> pygame.mixer.Sound | None:
    opened = pygame.mixer.get_init()
    if not opened:
        return None
    rate, sample_format, channels = opened
    wave = make(rate)
    # The device may have been opened for floats; otherwise the format is pygame's default.
    samples = (
        wave.astype(np.float32) if abs(sample_format) == 32 else (wave * 32767).astype(np.int16)
    )
    return pygame.mixer.Sound(buffer=samples.repeat(channels).tobytes())


@lru_cache(maxsize=32)
def _strokes_of(name: str, count: int, gap_s: float, mixer: object) -> pygame.mixer.Sound | None:
    """`mixer` is in the key so that a device opened later, or otherwise, gets sounds of its own."""
    return _for_mixer(
        lambda rate: synthesis.in_turn(
            ((n * gap_s, synthesis.struck(name, rate)) for n in range(count)), rate
        )
    )


def bell() -> pygame.mixer.Sound | None:
    return _strokes_of("bell", 1, 0, pygame.mixer.get_init())


def gong(taps: int) -> pygame.mixer.Sound | None:
    """The cab gong, which the conductor's cord rings."""
    return _strokes_of("gong", taps, _GONG_GAP_S, pygame.mixer.get_init())


def torpedoes(count: int) -> pygame.mixer.Sound | None:
    return _strokes_of("torpedo", count, _TORPEDO_GAP_S, pygame.mixer.get_init())


def chuff() -> pygame.mixer.Sound | None:
    return _strokes_of("chuff", 1, 0, pygame.mixer.get_init())


def sounder_click(down: bool) -> pygame.mixer.Sound | None:
    """For a key worked by hand."""
    return _strokes_of("sounder_down" if down else "sounder_up", 1, 0, pygame.mixer.get_init())


def sounder(text: str, words_a_minute: float = 25) -> pygame.mixer.Sound | None:
    """Up to a minute of a message. `strokes` gives the time of each click."""

    def make(rate: int) -> Wave:
        down, up = (synthesis.struck(name, rate) for name in ("sounder_down", "sounder_up"))
        sent = [stroke for stroke in strokes(text, words_a_minute) if stroke.up_s < _MOST_SOUNDER_S]
        clicks = [(s.down_s, down) for s in sent] + [(s.up_s, up * 0.6) for s in sent]
        return synthesis.in_turn(clicks, rate)

    return _for_mixer(make)


def whistle(engine: str, blasts_ms: tuple[int, ...]) -> pygame.mixer.Sound | None:
    """A whole signal, in the voice of that engine."""
    blasts_ms = tuple(min(blast_ms, _MOST_BLAST_MS) for blast_ms in blasts_ms)
    return _whistle(synthesis.voice_of(engine), blasts_ms, pygame.mixer.get_init())


@lru_cache(maxsize=24)
def _whistle(voice: int, blasts_ms: tuple[int, ...], mixer: object) -> pygame.mixer.Sound | None:
    return _for_mixer(lambda rate: synthesis.whistle_signal(voice, blasts_ms, rate))


@lru_cache(maxsize=8)
def _whistle_loop(voice: int, mixer: object) -> pygame.mixer.Sound | None:
    return _for_mixer(lambda rate: synthesis.whistle_loop(voice, rate))


def tune_up() -> None:
    """Make the slower sounds now, so that none holds up a frame when it is first wanted."""
    for voice in synthesis.voices():
        _whistle_loop(voice, pygame.mixer.get_init())
    bell()
    gong(1)
    chuff()
    torpedoes(1)
    sounder_click(down=True)
    sounder_click(down=False)


class HeldWhistle:
    """A whistle that sounds for as long as it is held open."""

    def __init__(self, play: Play) -> None:
        self._play = play
        self._channel: pygame.mixer.Channel | None = None
        self.is_open = False

    def open(self, engine: str, caption: str = "", loudness: float = 1.0) -> None:
        if not self.is_open:
            self.is_open = True
            loop = _whistle_loop(synthesis.voice_of(engine), pygame.mixer.get_init())
            self._channel = self._play(loop, caption, loudness, -1)

    def shut(self) -> None:
        if self._channel and pygame.mixer.get_init():
            self._channel.fadeout(110)
        self._channel, self.is_open = None, False
