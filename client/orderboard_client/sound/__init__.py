"""Every sound in the game, synthesised.

Each function gives a sound for `Post.play`, or None where there is no audio device:

    post.play(sounder("OS No 5"), "The sounder clicks")
    post.play(whistle(heard.train, heard.blasts_ms), caption_for(heard, book), heard.loudness)
"""

from orderboard_client.sound.captions import caption_for, pattern_words
from orderboard_client.sound.morse import AMERICAN_MORSE, Stroke, strokes
from orderboard_client.sound.speaker import (
    HeldWhistle,
    Play,
    bell,
    chuff,
    gong,
    sounder,
    sounder_click,
    start,
    torpedoes,
    tune_up,
    whistle,
)

__all__ = [
    "AMERICAN_MORSE",
    "HeldWhistle",
    "Play",
    "Stroke",
    "bell",
    "caption_for",
    "chuff",
    "gong",
    "pattern_words",
    "sounder",
    "sounder_click",
    "start",
    "strokes",
    "torpedoes",
    "tune_up",
    "whistle",
]
