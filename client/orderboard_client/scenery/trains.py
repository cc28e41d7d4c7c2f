"""A train on the stage: engine, cars, flags, lamps and smoke."""

import math
import zlib
from bisect import bisect
from functools import lru_cache, partial
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from orderboard.protocol.crew_commands import Headlight
from orderboard.protocol.sights import TrainSight, Trouble
from orderboard.railroad.equipment import CarKind
from orderboard.railroad.signals import Colour
from orderboard_client.scenery import car_art, engine_art, sign_art
from orderboard_client.scenery.canvas import Sprite
from orderboard_client.scenery.ground_plan import HALF_GAUGE_FT, GroundPlan
from orderboard_client.scenery.lens import RANGE_FT, Lens, Spot
from orderboard_client.scenery.palette import LAMPLIGHT, shade, signal_paint
from orderboard_client.scenery.smoke import SMOKE, STEAM, WISP, Plume, Puff, puffs
from orderboard_client.scenery.stage import Lamp, Memory, Stage

_MOST_TURNS_PER_S = 3.0
"""Under a fast clock the drivers would be a flicker, so they are seen to turn no faster."""
_TURNING_SIZE = 0.45
"""An engine smaller than this share of its size is too far off to see its wheels turn."""
_PASSING_PX = 0.5
"""A train that moves further in a frame is not seen sharply, unless a seek has put it there."""
_SMOKE_STEPS_PER_S = 30
"""Over a train that keeps its place in the picture. Smoke is too soft to show the steps."""
_HEADLIGHT = (255, 236, 176)
_FIRE = (255, 132, 44)
_WINDOW = (210, 168, 100)


class Rolling:
    """What is remembered of one train from frame to frame."""

    def __init__(self) -> None:
        self.turns = 0.0
        self.plume = Plume()
        self.body = Memory()
        self.smoke = Memory()
        self._last: tuple[float, float] | None = None
        self._along_ft: float | None = None

    def moves_to(self, along_ft: float) -> float:
        """How far it has gone across the picture since the last frame."""
        last_ft, self._along_ft = self._along_ft, along_ft
        return 0.0 if last_ft is None else abs(along_ft - last_ft)

    def roll(self, ahead_ft: float, radius_ft: float, real_s: float) -> None:
        if self._last:
            most = _MOST_TURNS_PER_S * min(max(real_s - self._last[1], 0), 0.1)
            turns = (ahead_ft - self._last[0]) / (math.tau * radius_ft)
            self.turns += most * math.tanh(turns / most) if most else 0
        self._last = ahead_ft, real_s


class _Coupling(NamedTuple):
    spot: Spot
    along_ft: float
    back_ft: float


@lru_cache(maxsize=8)
def _couplings(
    lens: Lens,
    head_along_ft: float,
    facing: int,
    behind_ft: tuple[float, ...],
    track_back_ft: tuple[float, ...],
) -> list[_Coupling | None]:
    """None where one is out of view. Those of the train that we ride seldom change."""
    along_ft = head_along_ft - facing * np.array(behind_ft)
    back_ft = np.array(track_back_ft) - HALF_GAUGE_FT
    spots = np.column_stack((*lens.places(along_ft, back_ft), along_ft, back_ft))
    return [
        _Coupling((x, y, px_per_ft), along, back)
        if abs(along) < RANGE_FT and not math.isnan(back)
        else None
        for x, y, px_per_ft, along, back in spots.tolist()
    ]


class TrainFigure:
    """One train in one frame. Places on it are given in feet behind its head."""

    def __init__(
        self,
        stage: Stage,
        train: TrainSight,
        head_ft: float,
        plan: GroundPlan,
        road: str,
    ) -> None:
        self._stage = stage
        self._train = train
        self._head_ft = head_ft
        self._road = road
        self._facing = train.place.heading * stage.camera.facing
        self._plan = engine_art.plan_for(train.wheels)
        cars_ft = [car.length_ft for car in train.cars]
        self._engine_ft = train.place.length_ft - sum(cars_ft)
        self._is_passing = False
        self._size = self._engine_ft / self._plan.length
        self._has_engine = bool(train.wheels) and self._engine_ft > 0

        lengths_ft = [0, self._engine_ft, *cars_ft]
        self._couplings_ft = tuple(accumulate(lengths_ft))
        # To the foot, so that a train creeping through a turnout is not reshaped in every frame.
        x_ft = [round(head_ft) - train.place.heading * behind for behind in self._couplings_ft]
        self._back_ft = plan.train_back_ft(stage.camera.line, train, x_ft)
        self._couplings = _couplings(
            stage.lens,
            round(stage.along(head_ft), 3),
            self._facing,
            self._couplings_ft,
            self._back_ft,
        )

    def _where(self, behind_ft: float) -> tuple[float, float] | None:
        along_ft = self._stage.along(self._head_ft - self._train.place.heading * behind_ft)
        rear = bisect(self._couplings_ft, behind_ft, 1, len(self._couplings_ft) - 1)
        front_ft, rear_ft = self._couplings_ft[rear - 1 : rear + 1]
        one_ft, other_ft = self._back_ft[rear - 1 : rear + 1]
        share = (behind_ft - front_ft) / (rear_ft - front_ft or 1)
        back_ft = one_ft + (other_ft - one_ft) * share - HALF_GAUGE_FT
        return None if math.isnan(back_ft) or abs(along_ft) > RANGE_FT else (along_ft, back_ft)

    def stand(self, rolling: Rolling, blue_flag: bool) -> None:
        stage, train = self._stage, self._train
        moved_px = rolling.moves_to(stage.along(self._head_ft)) * stage.px_per_ft
        self._is_passing = _PASSING_PX < moved_px < stage.lens.width
        if self._has_engine:
            radius_ft = self._plan.radius * self._size
            rolling.roll(self._head_ft * train.place.heading, radius_ft, stage.real_s)
            self._stand_engine(rolling)
            self._vent(rolling)
        # The train that we ride keeps its place in the picture, and so do those that stand by us.
        depends = train, self._couplings, stage.lens, stage.dark, self._is_passing
        stage.recall(rolling.body, depends, self._stand_body)
        if train.markers:
            # Markers are green flags by day. By night they show red to the rear.
            self._show(
                Colour.RED if self._stage.dark else Colour.GREEN, train.place.length_ft - 1.6, 9
            )
        if blue_flag:
            self._show(Colour.BLUE, self._engine_ft * 0.55, 4.5)
        if train.trouble is Trouble.HOT_BOX:
            self._burn(rolling, (self._engine_ft + train.place.length_ft) / 2, 0.7)
        if train.trouble is Trouble.WRECKED:
            self._burn(rolling, self._engine_ft * 0.5, 2.4)
        moment = self._couplings[0], stage.lens, int(stage.real_s * _SMOKE_STEPS_PER_S)
        stage.recall(rolling.smoke, moment, partial(self._stand_smoke, rolling))

    def _stand_vehicle(self, sprite: Sprite, index: int) -> bool:
        """The engine is 0. Says whether it is in the picture."""
        front, rear = self._couplings[index : index + 2]
        if front is None or rear is None:
            return False
        one, other = front.spot, rear.spot
        if self._train.trouble is Trouble.WRECKED and index < 5:
            # The first few lie off the rails, every which way.
            pitch_ft = (4.5, -3.5, 4.0, -2.5, 1.2)[index]
            one = one[0], one[1] + pitch_ft * one[2], one[2]
            other = other[0], other[1] - pitch_ft * other[2] * 0.6, other[2]
        back_ft = (front.back_ft + rear.back_ft) / 2
        self._stage.wall(sprite, (one, other), front.along_ft, back_ft, self._is_passing)
        return True

    def _stand_engine(self, rolling: Rolling) -> None:
        stage, train, plan, size = self._stage, self._train, self._plan, self._size
        head = self._couplings[0]
        if head is None:
            return
        picture = plan, train.identity.engine, self._road, self._facing, stage.px_per_ft * size
        is_turning = head.spot[2] >= stage.px_per_ft * _TURNING_SIZE
        phase = math.floor(rolling.turns * engine_art.PHASES) % engine_art.PHASES
        sprite = engine_art.engine(*picture, phase if is_turning else 0)
        if not self._stand_vehicle(sprite, 0):
            return
        if train.signals:
            self._show(train.signals, -(plan.cylinder + 2.2) * size, 7.2 * size)
        self._glow((8 - plan.cab) * size, 6.5, _FIRE, 9 + math.sin(stage.real_s * 9))

    def _stand_body(self) -> None:
        """All that neither turns, flutters nor flickers."""
        if self._has_engine and all(self._couplings[:2]):
            self._stand_front()
            self._glow(-self._plan.cab * self._size * 0.8, 8, (120, 104, 84), 30)
        self._stand_cars()

    def _stand_front(self) -> None:
        stage, train, plan, size = self._stage, self._train, self._plan, self._size
        front, lamp = self._where(0), self._where(-plan.headlight[0] * size)
        if not front or not lamp:
            return
        spot = stage.lens.place(*lamp)
        is_head_on = front[0] * self._facing < 0 and spot[2] < stage.px_per_ft * 0.45
        if is_head_on:
            spot = stage.lens.place(front[0], front[1] + HALF_GAUGE_FT)
            face = engine_art.engine_face(plan, stage.px_per_ft)
            stage.put(face, (spot[0], spot[1], spot[2] * size), front[0], front[1] - 0.5)
        if train.headlight is Headlight.ON:
            x, y, px_per_ft = spot
            y -= plan.headlight[1] * size * px_per_ft
            reach_px = px_per_ft * 92 * px_per_ft / stage.px_per_ft
            flame_px = max(px_per_ft * (0.9 if stage.dark else 0.5), 3.5 if stage.dark else 1)
            stage.lamps.append(Lamp(x, y, _HEADLIGHT, flame_px, reach_px, self._facing))

    def _stand_cars(self) -> None:
        stage = self._stage
        seed = zlib.crc32(self._train.id.encode())
        for index, car in enumerate(self._train.cars, 1):
            livery = (seed >> index % 29) % car_art.LIVERIES
            lit = stage.dark and car.kind in car_art.WITH_WINDOWS
            sprite = car_art.car(car.kind, car.length_ft, livery, self._road, lit, stage.px_per_ft)
            if self._stand_vehicle(sprite, index):
                if index == len(self._train.cars):
                    self._stand_end(car.kind, livery, index)
                if lit:
                    self._light_windows(index)

    def _light_windows(self, index: int) -> None:
        """A car is straight, so its lamps lie on the line between its couplings."""
        stage = self._stage
        (x1, y1, scale1), (x2, y2, scale2) = (
            end.spot for end in self._couplings[index : index + 2] if end
        )
        for share in (0.2, 0.5, 0.8):
            px_per_ft = scale1 + (scale2 - scale1) * share
            spot = x1 + (x2 - x1) * share, y1 + (y2 - y1) * share, px_per_ft
            stage.lamp(spot, 8.5, _WINDOW, 0, 14 * (0.4 + 0.6 * px_per_ft / stage.px_per_ft))

    def _stand_end(self, kind: CarKind, livery: int, index: int) -> None:
        """The back of the last car, which shows once it has turned away with the track."""
        ends = filter(None, self._couplings[index : index + 2])
        near, along_ft, back_ft = min(ends, key=lambda end: abs(end.along_ft))
        if along_ft * self._facing > 0 and near[2] < self._stage.px_per_ft * 0.55:
            far = self._stage.lens.place(along_ft, back_ft + 8)
            paint, tall_ft = car_art.body_of(kind, livery)
            corners = ((near, 2.5), (near, tall_ft), (far, tall_ft), (far, 2.5))
            outline = [(x, y - up_ft * px_per_ft) for (x, y, px_per_ft), up_ft in corners]
            self._stage.shape(shade(paint, -0.35), outline, along_ft, back_ft)

    def _aloft(self, behind_ft: float, up_ft: float) -> tuple[Spot, float, float] | None:
        where = self._where(behind_ft)
        if where is None:
            return None
        x, y, px_per_ft = self._stage.lens.place(*where)
        return (x, y - up_ft * px_per_ft, px_per_ft), *where

    def _show(self, colour: Colour, behind_ft: float, up_ft: float) -> None:
        """A flag by day, a lamp by night."""
        stage, found = self._stage, self._aloft(behind_ft, up_ft)
        if found is None:
            return
        spot, along_ft, back_ft = found
        if stage.dark:
            sprite = sign_art.lantern(colour, stage.px_per_ft)
            stage.lamp(spot, 0, signal_paint(colour), 0.55, 5)
        else:
            flutter = int(stage.real_s * (3 if self._train.place.is_stopped else 10)) % 4
            sprite = sign_art.flag((colour,), flutter, self._facing, stage.px_per_ft)
        stage.put(
            sprite, (spot[0], spot[1], max(spot[2], stage.px_per_ft * 0.3)), along_ft, back_ft - 1.5
        )

    def _glow(
        self, behind_ft: float, up_ft: float, paint: tuple[int, int, int], pool_ft: float
    ) -> None:
        if self._stage.dark and (found := self._aloft(behind_ft, up_ft)):
            nearness = found[0][2] / self._stage.px_per_ft
            self._stage.lamp(found[0], 0, paint, 0, pool_ft * (0.4 + 0.6 * nearness))

    def _burn(self, rolling: Rolling, behind_ft: float, size: float) -> None:
        stage = self._stage
        if found := self._aloft(behind_ft, 0):
            (x, y, px_per_ft), along_ft, back_ft = found
            flame = sign_art.flame(int(stage.real_s * 11) % 4, "#ff7a1c", stage.px_per_ft * size)
            stage.put(flame, (x, y, px_per_ft * size), along_ft, back_ft - 4)
            stage.lamp(found[0], 2 * size, LAMPLIGHT, 0, 14 * size)
        puff = Puff(
            stage.real_s,
            2.4,
            self._rolled_ft(rolling),
            behind_ft,
            3 * size,
            12 * size,
            8 * size,
            SMOKE,
        )
        rolling.plume.vent("fire", 0.16, puff)

    def _rolled_ft(self, rolling: Rolling) -> float:
        return rolling.turns * math.tau * self._plan.radius

    def _vent(self, rolling: Rolling) -> None:
        train, plan, size = self._train, self._plan, self._size
        stack = Puff(
            self._stage.real_s,
            2.0,
            self._rolled_ft(rolling),
            -plan.cylinder * size,
            14.6 * size,
            14,
            19,
            SMOKE,
        )
        if train.working:
            rolling.plume.vent("stack", 0.095, stack)
        elif train.trouble is not Trouble.WRECKED:
            rolling.plume.vent(
                "stack", 0.14, stack._replace(life_s=2.6, rise_ft=14, size_ft=11, paint=WISP)
            )
        if train.whistling:
            dome_ft = -(plan.cab + 3) * size
            jet = stack._replace(
                life_s=0.6, behind_ft=dome_ft, up_ft=13 * size, rise_ft=8, size_ft=6, paint=STEAM
            )
            rolling.plume.vent("whistle", 0.04, jet)
        if train.trouble in (Trouble.ENGINE_FAILURE, Trouble.WRECKED):
            leak = stack._replace(life_s=1.4, up_ft=3, rise_ft=7, size_ft=12, paint=STEAM)
            rolling.plume.vent("leak", 0.12, leak)

    def _stand_smoke(self, rolling: Rolling) -> None:
        stage, head = self._stage, self._couplings[0]
        if head is None:
            return
        drift = rolling.plume.drifting(self._rolled_ft(rolling), stage.real_s)
        along_ft = head.along_ft - self._facing * drift.behind_ft
        x, y, px_per_ft = stage.lens.places(along_ft, head.back_ft)
        spots = x, y - drift.up_ft * px_per_ft, np.maximum(drift.wide_ft * px_per_ft, 2)
        stage.later(puffs().laid(spots, drift.kinds), 0, head.back_ft - 1)
