"""Signals in words."""

from orderboard.protocol.sights import Sound
from orderboard.railroad.rulebook import Rulebook
from orderboard.railroad.signals import Device, Swing

SWINGS = {
    Swing.ACROSS: "swung across the track",
    Swing.UP_AND_DOWN: "raised and lowered",
    Swing.CIRCLE: "swung in a circle",
    Swing.OVERHEAD: "swung overhead",
}


def pattern_words(device: Device, pattern: str) -> str:
    """`2 long, 2 short`; `3 taps`; `raised and lowered`."""
    if device is Device.HAND:
        return next((words for swing, words in SWINGS.items() if swing == pattern), pattern)
    if device is Device.CORD:
        return f"{len(pattern)} tap{'s' * (len(pattern) != 1)}"
    runs = pattern.replace("-.", "- .").replace(".-", ". -").split()
    return ", ".join(f"{len(run)} {'long' if run[0] == '-' else 'short'}" for run in runs)


def caption_for(sound: Sound, book: Rulebook, own: bool = False, night: bool = False) -> str:
    if sound.device is Device.WHISTLE:
        far = "Whistle, far off" if sound.loudness < 0.5 else "Another engine whistles"
        source = "Our whistle" if own else f"{sound.train} whistles" if sound.train else far
    elif sound.device is Device.CORD:
        source = "Cab gong"
    else:
        source = "Conductor's lamp" if night else "Conductor's hand"
    code = book.read(sound.device, sound.pattern, sound.running)
    meaning = f" ({code.text})" if code else ""
    return f"{source}: {pattern_words(sound.device, sound.pattern)}{meaning}"
