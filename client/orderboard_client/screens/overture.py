"""The picture on the menu: a passenger train, running for ever through the early morning."""

from orderboard.maps import load_map
from orderboard.protocol.crew_commands import Headlight
from orderboard.protocol.motion import Motion, Placement
from orderboard.protocol.sights import CarSight, Scene, TrainSight
from orderboard.railroad.clock import HOUR_S
from orderboard.railroad.equipment import CarKind, TrainKind
from orderboard.railroad.line import MILE_FT, Heading
from orderboard.railroad.timetable import Identity
from orderboard.railroad.track import TrackKind
from orderboard.rulebooks import load_rulebook
from orderboard_client.scenery import Camera, SideView
from orderboard_client.widgets import Box, Painter

_START_S = 7 * HOUR_S
_SPEED_FPS = 34.0
_CARS = (CarSight(CarKind.BAGGAGE, 45), CarSight(CarKind.COACH, 50), CarSight(CarKind.COACH, 50))
_LENGTH_FT = 200
_RUN_UP_FT = 500


class Overture:
    def __init__(self) -> None:
        railroad = load_map("kerrville").railroad
        self._side_view = SideView(railroad, load_rulebook(railroad.rulebook), has_traffic=False)
        start_ft = railroad.station["Comfort"].x_ft - _RUN_UP_FT
        self._trip_s = (railroad.stations[-2].x_ft - start_ft) / _SPEED_FPS
        self._began_s: float | None = None
        main = [edge for edge in railroad.track.edges.values() if edge.kind is TrackKind.MAIN]
        edges = tuple(edge.id for edge in sorted(main, key=lambda edge: edge.from_ft))
        motion = Motion(_START_S, start_ft, _SPEED_FPS, 0, _SPEED_FPS)
        self._train = TrainSight(
            id="No. 5",
            identity=Identity(
                engine="22",
                heading=Heading.DOWN,
                direction="east",
                kind=TrainKind.PASSENGER,
                number="5",
            ),
            place=Placement(motion, Heading.DOWN, _LENGTH_FT, edges),
            wheels="4-4-0",
            cars=_CARS,
            markers=True,
            headlight=Headlight.ON,
            working=True,
        )
        self._scene = Scene(sight_ft=MILE_FT, trains=(self._train,))

    def draw(self, painter: Painter, box: Box, real_s: float) -> None:
        self._began_s = self._began_s or real_s
        time_s = _START_S + (real_s - self._began_s) % self._trip_s
        camera = Camera(
            x_ft=self._train.place.head_ft(time_s), anchor=0.72, zoom=1.25, follows=self._train.id
        )
        painter.covers(box)
        self._side_view.draw(
            painter.surface, painter.px(box), self._scene, camera, time_s, real_s=real_s, label_px=0
        )
