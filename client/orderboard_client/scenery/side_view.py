"""The line in side view."""

import time
from collections.abc import Iterator
from functools import lru_cache, partial

import msgspec
import pygame

from orderboard.protocol.sights import FlagSight, LinesideKind, LinesideSight, Scene, TrainSight
from orderboard.railroad.railroad import Railroad
from orderboard.railroad.rulebook import Rulebook
from orderboard_client.scenery import air, backdrop, flora, masts, signals, sky, trackwork
from orderboard_client.scenery.callouts import Callout, Lookout, call_out, draw_callouts
from orderboard_client.scenery.easing import Easing
from orderboard_client.scenery.fixtures import Fixtures
from orderboard_client.scenery.ground_plan import GroundPlan
from orderboard_client.scenery.lamplight import Lamplight
from orderboard_client.scenery.lens import RANGE_FT, Camera, Lens
from orderboard_client.scenery.own import Own
from orderboard_client.scenery.paint_shop import paint_ahead
from orderboard_client.scenery.palette import daylight_at, land_for
from orderboard_client.scenery.stage import Memory, Stage
from orderboard_client.scenery.trains import Rolling, TrainFigure

_LEAST_PX = 48
_BLUR_FT = 2.0
_TIE_STEP_FT = 0.9
"""Ties are seen to move no further than this in a frame, or they would seem to run backward."""
_PAINTING_AHEAD_S = 0.007
"""In each frame, until all is painted."""
_SKY_AHEAD_S = 45
"""Less than a minute, or the next sky would be begun in the frame that changes the light."""

_lens = lru_cache(maxsize=6)(Lens)


class SideView:
    """Draws a `Scene` from a `Camera`. Keep one for each place on the screen that shows the line.

        side_view = SideView(briefing.railroad, briefing.book)
        camera = Camera(x_ft=station.x_ft, line=station.line, indoors=station.name)
        side_view.draw(painter.surface, painter.px(box), scene, camera, time_s, real_s=real_s)

    To ride with a train, give its `head_ft(time_s)`, its heading as `facing` and its id as
    `follows`. It remembers only smoke, the turn of the wheels and the easing of jumps.
    """

    def __init__(self, railroad: Railroad, book: Rulebook, has_traffic: bool = True) -> None:
        """With no traffic to expect, no art is painted before it is shown."""
        self._book = book
        self._has_traffic = has_traffic
        self._plan = GroundPlan(railroad)
        self._fixtures = Fixtures(self._plan, book)
        self._road = initials_of(railroad.name)
        self._easing = Easing()
        self._rolling: dict[str, Rolling] = {}
        self._last_ft = self._rolled_ft = 0.0
        self._drift_px = 0
        self._kept = pygame.Surface((0, 0))
        """The land, as it was last seen standing still."""
        self._kept_for: object = None
        self._greenery = flora.Greenery([], [])
        self._built = Memory()
        self._lamplight = Lamplight()
        self._unpainted: Iterator[object] = iter(())
        self._painted_for: object = None
        self.callouts: list[Callout] = []
        """What was last labelled, the most urgent first."""

    def driver_turns(self, train_id: str) -> float:
        """How many turns a train's drivers have been seen to make, for timing its exhaust."""
        return self._rolling[train_id].turns if train_id in self._rolling else 0.0

    def draw(
        self,
        surface: pygame.Surface,
        rect: pygame.Rect,
        scene: Scene,
        camera: Camera,
        time_s: float,
        own: Own | None = None,
        *,
        real_s: float | None = None,
        label_px: int | None = None,
    ) -> None:
        """`label_px` is the size of the labels' lettering; 0 leaves them out."""
        rect = rect.clip(surface.get_rect())
        if min(rect.size) < _LEAST_PX:
            return
        real_s = time.monotonic() if real_s is None else real_s
        trains, flags = _cast(scene, own, camera, time_s)
        motions = {train.id: train.place.motion for train in trains}
        lags_ft = self._easing.lags_ft(motions | {f.id: f.motion for f in flags}, time_s, real_s)
        x_ft = camera.x_ft + lags_ft.get(camera.follows, 0)
        # A plain number, since numpy is slow to multiply by a `Heading`.
        camera = msgspec.structs.replace(camera, x_ft=x_ft, facing=int(camera.facing))
        # Trains keep to the right, so the near main carries those that run to the right.
        self._plan.near_main = camera.facing
        stage = Stage(
            surface.subsurface(rect),
            _lens(rect.size, camera.zoom, camera.anchor),
            camera,
            daylight_at(time_s, scene.weather),
            land_for(scene.weather, self._plan.railroad.date.month),
            real_s,
        )
        if self._has_traffic:
            self._paint_ahead(stage)
            sky.paint_sky_ahead(daylight_at(time_s + _SKY_AHEAD_S, scene.weather), stage.lens)
        self._draw_land(stage, time_s)
        self._stand_signals(stage, scene, own)
        for flag in flags:
            x_ft = flag.motion.x_at(time_s) + lags_ft[flag.id]
            signals.stand_flagman(stage, flag, x_ft, time_s, self._plan.main_back_ft(flag.current))
        self._stand_trains(stage, trains, own, time_s, lags_ft)
        stage.raise_all()
        stage.lay(self._greenery.before)
        air.draw_weather(stage, scene.weather, scene.sight_ft)
        self._lamplight.draw(stage, scene.weather)
        sky.draw_night_sky(stage)

        others = msgspec.structs.replace(
            scene, trains=tuple(t for t in trains if t.id != camera.follows)
        )
        lookout = _lookout(self._plan, trains, camera, time_s)
        flags = [flag for flag in flags if flag.id != camera.follows]
        posts = self._fixtures.posts_near(camera.x_ft, lookout.high_ft - lookout.low_ft)
        self.callouts = call_out(self._plan, others, flags, posts, lookout, time_s)
        size_px = max(rect.height // 21, 14) if label_px is None else label_px
        if size_px:
            draw_callouts(stage, self.callouts, size_px)

    def _paint_ahead(self, stage: Stage) -> None:
        look = stage.px_per_ft, stage.dark, stage.land
        if look != self._painted_for:
            self._painted_for = look
            self._unpainted = paint_ahead(stage, self._road, self._plan.railroad, self._book)
        enough_s = time.perf_counter() + _PAINTING_AHEAD_S
        for _ in self._unpainted:
            if time.perf_counter() > enough_s:
                break

    def _draw_land(self, stage: Stage, time_s: float) -> None:
        """While the camera stands still, the land is kept, and only the clouds drift."""
        camera, marks = stage.camera, self._fixtures.landmarks_near(stage)
        step_ft = (camera.x_ft - self._last_ft) * camera.facing
        self._last_ft = camera.x_ft
        self._rolled_ft += min(max(step_ft, -_TIE_STEP_FT), _TIE_STEP_FT)
        outlook = (
            stage.lens,
            stage.daylight,
            stage.land,
            camera.line,
            camera.facing,
            self._plan.near_main,
        )
        drift_px = int(stage.real_s * sky.CLOUD_PX_PER_S)
        # A river's ripples move in step with the clouds.
        has_ripples = not stage.dark and any(mark.kind in trackwork.BRIDGES for mark in marks)
        seen = outlook, round(camera.x_ft, 2), drift_px * has_ripples
        has_drifted, self._drift_px = drift_px != self._drift_px, drift_px
        if self._kept.size != stage.surface.size:
            # Once, and not at every stop, since fresh memory costs more than the copying.
            self._kept, self._kept_for = stage.surface.copy(), None
        if self._kept_for == seen:
            stage.surface.blit(self._kept, (0, 0))
            if has_drifted:
                self._redraw_sky(stage, time_s, self._kept)
        else:
            sky.draw_sky(stage, time_s)
            backdrop.draw_land(stage)
            for mark in marks:
                trackwork.draw_landmark_ground(stage, mark)
            self._greenery = flora.greenery(stage, self._plan)
            stage.lay(self._greenery.behind)
            trackwork.draw_tracks(
                stage, self._plan, marks, self._rolled_ft, abs(step_ft) > _BLUR_FT
            )
            self._kept_for = None if abs(step_ft) > 0.001 else seen
            if self._kept_for:
                self._kept.blit(stage.surface, (0, 0))
        place = outlook, camera.indoors, round(camera.x_ft, 2)
        stage.recall(self._built, place, partial(self._fixtures.stand_all, stage, marks))

    def _redraw_sky(self, stage: Stage, time_s: float, kept: pygame.Surface) -> None:
        upper = pygame.Rect(0, 0, stage.lens.width, stage.lens.horizon_y)
        stage.surface.set_clip(upper)
        sky.draw_sky(stage, time_s)
        backdrop.draw_land(stage)
        stage.lay(self._greenery.behind)
        stage.surface.set_clip(None)
        kept.blit(stage.surface, upper, upper)

    def _stand_signals(self, stage: Stage, scene: Scene, own: Own | None) -> None:
        line = stage.camera.line
        signals.stand_boards(stage, self._plan, scene, self._book.order_colour)
        signals.stand_switches(stage, self._plan, scene, own.attended if own else ())
        going = own.train.place.motion.sign or own.train.place.heading if own else 0
        masts.stand_masts(stage, self._plan, scene, own.train.id if own else "", going)
        placed_ft = own.torpedoes_ft if own else ()
        ours = [LinesideSight(kind=LinesideKind.TORPEDO, line=line, x_ft=x) for x in placed_ft]
        for thing in (*scene.lineside, *ours):
            if self._plan.line_back_ft(line, thing.line, thing.x_ft) == 0:
                signals.stand_lineside(stage, thing, self._plan.main_back_ft(thing.current))

    def _stand_trains(
        self,
        stage: Stage,
        trains: list[TrainSight],
        own: Own | None,
        time_s: float,
        lags_ft: dict[str, float],
    ) -> None:
        self._plan.berth(trains)
        self._rolling = {train.id: self._rolling.get(train.id) or Rolling() for train in trains}
        for train in trains:
            head_ft = train.place.head_ft(time_s) + lags_ft[train.id]
            is_ours = own is not None and train is own.train
            figure = TrainFigure(stage, train, head_ft, self._plan, self._road)
            figure.stand(self._rolling[train.id], bool(own and is_ours and own.blue_flag))
            if own and is_ours and own.swing:
                steps_ft = head_ft - train.place.heading * (train.place.length_ft - 8)
                carries = signals.hand_lamp(stage)
                facing = train.place.heading * stage.camera.facing
                signals.stand_man(stage, stage.along(steps_ft), facing, own.swing, carries)


def _cast(
    scene: Scene, own: Own | None, camera: Camera, time_s: float
) -> tuple[list[TrainSight], list[FlagSight]]:
    """The trains and flagmen near enough to draw, with the train that we ride first."""
    trains, flags = list(scene.trains), list(scene.flags)
    if own:
        trains = [own.train, *(train for train in trains if train.id != own.train.id)]
        flags = [*own.flagmen, *(flag for flag in flags if flag.train != own.train.id)]
    near = [
        t
        for t in trains
        if abs(t.place.head_ft(time_s) - camera.x_ft) < RANGE_FT + t.place.length_ft
    ]
    return sorted(near, key=lambda train: train.id != camera.follows), flags


def _lookout(plan: GroundPlan, trains: list[TrainSight], camera: Camera, time_s: float) -> Lookout:
    if not trains or trains[0].id != camera.follows:
        return Lookout(camera.line, camera.x_ft, camera.x_ft, 0)
    place = trains[0].place
    going = -place.heading if trains[0].backing else place.heading
    return Lookout(
        camera.line,
        *place.extent_ft(time_s),
        going,
        place.edges,
        place.main(plan.track),
        place.is_stopped,
        trains[0].id,
    )


def initials_of(name: str) -> str:
    """As painted on the cars: `S.A.&A.P.` for `San Antonio & Aransas Pass: Kerrville Section`."""
    words = name.partition(":")[0].partition(",")[0].split()
    kept = [word for word in words if word == "&" or word[0].isupper()][:6]
    return "".join(word if word == "&" else f"{word[0]}." for word in kept)
