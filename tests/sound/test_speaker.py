import numpy as np
import pygame
import pytest

from orderboard.protocol.sights import Sound
from orderboard.railroad.signals import Device
from orderboard.rulebooks import load_rulebook
from orderboard_client import sound
from orderboard_client.sound import synthesis

MAKERS = (
    sound.bell,
    sound.chuff,
    lambda: sound.gong(2),
    lambda: sound.torpedoes(1),
    lambda: sound.sounder("OS"),
    lambda: sound.sounder_click(True),
    lambda: sound.whistle("22", (300,)),
)


@pytest.fixture
def mixer(monkeypatch):
    monkeypatch.setenv("SDL_AUDIODRIVER", "dummy")
    pygame.mixer.init(22_050)
    yield
    pygame.mixer.quit()


def play(made, caption="", loudness=1.0, loops=0):
    return made and made.play(loops)


def test_with_no_audio_device_there_is_no_sound_and_no_error():
    pygame.mixer.quit()
    sound.tune_up()
    assert [make() for make in MAKERS] == [None] * len(MAKERS)
    whistle = sound.HeldWhistle(play)
    whistle.open("22")
    assert whistle.is_open
    whistle.shut()
    assert not whistle.is_open


def test_every_sound_is_audible(mixer):
    for make in MAKERS:
        assert np.abs(pygame.sndarray.array(make()).astype(int)).max() > 10_000


def test_a_signal_lasts_as_long_as_its_blasts(mixer):
    assert sound.whistle("22", (900, 200)).get_length() == pytest.approx(1.3, abs=0.01)


def test_a_held_whistle_sounds_and_loops_without_a_click(mixer):
    sound.HeldWhistle(play).open("22")
    assert pygame.mixer.get_busy()
    loop = synthesis.whistle_loop(0, 22_050)
    assert abs(loop[0] - loop[-1]) <= np.abs(np.diff(loop)).max()


def test_a_sounder_clicks_twice_for_a_dash_and_is_silent_between(mixer):
    samples = np.abs(pygame.sndarray.array(sound.sounder("L", 12))[:, 0].astype(int))
    loud = [part.max() > 1000 for part in np.array_split(samples, 6)]
    assert loud == [True, False, False, False, False, True]


def test_a_caption_gives_the_pattern_and_what_this_book_makes_of_it():
    heard = Sound(serial=1, time_s=0, device=Device.WHISTLE, pattern="--..", loudness=0.25)
    said = [sound.caption_for(heard, load_rulebook(book)) for book in ("sap-1891", "canada-1876")]
    assert said[0] == "Whistle, far off: 2 long, 2 short (Coming to a road crossing)"
    assert said[1] == "Whistle, far off: 2 long, 2 short"


def samples_of(made):
    return pygame.sndarray.array(made)[:, 0] / 32767


def test_no_sound_clips_or_begins_or_ends_with_a_step(mixer):
    for made in [make() for make in MAKERS] + [sound.gong(8), sound.torpedoes(3)]:
        wave = samples_of(made)
        assert np.abs(wave).max() < 0.99
        assert abs(wave[0]) < 0.002 and abs(wave[-1]) < 0.002


def test_a_torpedo_is_the_loudest_even_through_a_speaker_with_no_bass(mixer):
    def loudness(made):
        tenth = samples_of(made)[:2205]
        spectrum = np.abs(np.fft.rfft(tenth, 2205)) ** 2
        return spectrum[np.fft.rfftfreq(2205, 1 / 22_050) > 150].sum()

    others = sound.bell(), sound.chuff(), sound.gong(1), sound.whistle("22", (900,))
    assert loudness(sound.torpedoes(1)) > max(map(loudness, others))


def test_a_sound_starts_at_the_volume_asked_for(mixer):
    assert sound.start(sound.bell(), 0.25).get_volume() == pytest.approx(0.25, abs=0.01)
