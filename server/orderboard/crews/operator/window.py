"""What an operator makes of the trains that he can see from his bay window."""

from orderboard.protocol.office_views import OperatorView
from orderboard.protocol.sights import TrainSight
from orderboard.railroad.railroad import Railroad

_POOR_BRAKING_FPS2 = 0.25
"""Hand brakes on a falling grade: he cannot tell that a train has better."""
_REACTION_S = 10


class Window:
    def __init__(self, railroad: Railroad, view: OperatorView) -> None:
        self._railroad = railroad
        self._view = view
        self._limits = railroad.track.limits[view.station]

    def _has_gone_by(self, train: TrainSight) -> bool:
        heading = train.place.heading
        return (
            train.place.head_ft(self._view.time_s) - self._limits.exit_ft(heading)
        ) * heading > 0

    def concerned(self) -> list[TrainSight]:
        """Those that the order signal still governs."""
        return [
            train
            for train in self._view.scene.trains
            if train.wheels
            and self._railroad.neighbours(self._view.station, train.place.heading)
            and not self._has_gone_by(train)
        ]

    def approaching(self) -> list[TrainSight]:
        return [t for t in self.concerned() if t.stopped_s is None and not t.place.is_backing]

    def too_near_to_stop(self) -> list[TrainSight]:
        """Those that might not be able to stop at the signal if it fell now."""
        now_s, depot_ft = self._view.time_s, self._railroad.station[self._view.station].x_ft
        found = []
        for train in self.approaching():
            motion = train.place.motion
            speed_fps = max(abs(motion.velocity_at(now_s)), abs(motion.final_fps))
            needs_ft = speed_fps**2 / (2 * _POOR_BRAKING_FPS2) + speed_fps * _REACTION_S
            if (depot_ft - motion.x_at(now_s)) * train.place.heading < needs_ft:
                found.append(train)
        return found

    def is_standing_here(self, train_id: str) -> bool:
        view = self._view
        is_here = any(movement.train == train_id and movement.is_here for movement in view.record)
        return is_here and any(
            train.id == train_id and train.stopped_s is not None for train in view.scene.trains
        )
