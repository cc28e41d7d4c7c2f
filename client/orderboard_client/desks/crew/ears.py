"""What a crew hears: it turns changes in the view into sounds and their captions."""

import math

from orderboard.protocol.crew_view import CrewView
from orderboard.protocol.sights import Sound
from orderboard.railroad.signals import Device
from orderboard_client import sound
from orderboard_client.desks.base import Post

_BELL_EVERY_S = 1.15
_ECHO_S = 2.0
"""A signal that was heard as it was given is not played again when its record comes."""
_STALE_S = 30


class Ears:
    def __init__(self, post: Post, view: CrewView, engine_loudness: float) -> None:
        sound.tune_up()
        self._post = post
        self._loudness = engine_loudness
        self._serial = max((heard.serial for heard in (*view.given, *view.heard)), default=-1)
        self._bang = view.bang
        self._ours, self._theirs = sound.HeldWhistle(post.play), sound.HeldWhistle(post.play)
        self._live_s: dict[tuple[str, Device], float] = {}
        self._bell_s = -math.inf
        self._beat = 0
        self._chuff_s = -math.inf

    def hear(self, view: CrewView, ratio: float, real_s: float) -> list[Sound]:
        """Sound whatever is new in a view. Returns our own crew's new signals."""
        fresh_s = view.time_s - _STALE_S - ratio
        new = [s for s in (*view.given, *view.heard) if s.serial > self._serial]
        self._serial = max((heard.serial for heard in new), default=self._serial)
        new = sorted(
            (heard for heard in new if heard.time_s >= fresh_s), key=lambda heard: heard.serial
        )
        for heard in new:
            self._sound(view, heard, real_s)
        bang, before = view.bang, self._bang
        self._bang = bang
        if (
            bang
            and bang.time_s >= fresh_s
            and (not before or (bang.time_s, bang.count) != (before.time_s, before.count))
        ):
            words = (
                "BANG! One torpedo under the wheels"
                if bang.count == 1
                else f"BANG! BANG! {bang.count} torpedoes"
            )
            self._post.play(sound.torpedoes(min(bang.count, 3)), words)
        return [heard for heard in new if heard in view.given]

    def _sound(self, view: CrewView, heard: Sound, real_s: float) -> None:
        own = heard in view.given
        caption = sound.caption_for(heard, self._post.briefing.book, own, view.scene.night)
        was_live = real_s - self._live_s.pop((heard.train, heard.device), -math.inf) < _ECHO_S
        if was_live or heard.device is Device.HAND:
            self._post.play(None, caption)
        elif heard.device is Device.CORD:
            self._post.play(sound.gong(len(heard.pattern)), caption, self._loudness)
        else:
            loudness = self._loudness if own else 0.8 * heard.loudness**2
            self._post.play(sound.whistle(heard.train, heard.blasts_ms), caption, loudness)

    def tap_cord(self, view: CrewView, real_s: float) -> None:
        self._live_s[view.train.id, Device.CORD] = real_s
        self._post.play(sound.gong(1), loudness=self._loudness)

    def keep_time(self, view: CrewView, blowing: bool, turns: float, real_s: float) -> None:
        """The sounds that go on: whistles held open, the bell, and four beats to a turn."""
        other = next((train.id for train in view.scene.trains if train.whistling), "")
        for whistle, train_id, caption, loudness in (
            (self._ours, view.train.id if blowing else "", "", self._loudness),
            (self._theirs, other, "Another engine's whistle", 0.6),
        ):
            if train_id:
                whistle.open(train_id, caption, loudness)
                self._live_s[train_id, Device.WHISTLE] = real_s
            else:
                whistle.shut()

        ringing = view.cab.bell or any(train.bell for train in view.scene.trains)
        if ringing and real_s - self._bell_s > _BELL_EVERY_S:
            caption = "An engine bell rings" if real_s - self._bell_s > 3 * _BELL_EVERY_S else ""
            self._post.play(sound.bell(), caption, 0.45 * self._loudness if view.cab.bell else 0.15)
            self._bell_s = real_s

        beat, before = math.floor(turns * 4), self._beat
        self._beat = beat
        if beat != before and view.cab.throttle:
            caption = "The exhaust barks" if real_s - self._chuff_s > 45 else ""
            effort = (0.14 + 0.035 * view.cab.throttle) * (1.0 if beat % 4 == 0 else 0.75)
            self._post.play(sound.chuff(), caption, effort * self._loudness)
            self._chuff_s = real_s

    def hush(self) -> None:
        self._ours.shut()
        self._theirs.shut()
