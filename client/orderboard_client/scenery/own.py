"""One's own train and crew, which a `Scene` leaves out."""

from msgspec import Struct

from orderboard.protocol.crew_commands import End
from orderboard.protocol.crew_view import ChoreKind, CrewView
from orderboard.protocol.sights import CarSight, FlagSight, TrainSight
from orderboard.railroad.signals import Swing


class Own(Struct, frozen=True, kw_only=True):
    train: TrainSight
    flagmen: tuple[FlagSight, ...] = ()
    torpedoes_ft: tuple[float, ...] = ()
    attended: tuple[str, ...] = ()
    """The switches at which one of the crew stands."""
    blue_flag: bool = False
    swing: Swing | None = None
    """The signal that the conductor is giving just now."""

    @classmethod
    def of(cls, view: CrewView, line: str, swing: Swing | None = None) -> "Own":
        train, cab, engine = view.train, view.cab, view.consist.engine
        sight = TrainSight(
            id=train.id,
            identity=train.identity,
            place=train.place,
            wheels=engine.wheels if engine else "",
            cars=tuple(CarSight(car.kind, car.length_ft) for car in view.consist.cars),
            signals=train.signals,
            markers=train.markers,
            headlight=cab.headlight,
            bell=cab.bell,
            whistling=cab.whistling,
            working=cab.throttle > 0,
            backing=train.place.is_backing,
            trouble=train.trouble,
            stopped_s=train.stopped_s,
        )
        flagmen = tuple(
            FlagSight(
                id=own_flagman_id(man.end),
                line=line,
                motion=man.motion,
                faces=train.place.heading * (1 if man.end is End.FRONT else -1),
                swinging=man.swinging,
                train=train.id,
                end=man.end,
                current=man.current,
            )
            for man in view.flagmen
        )
        thrown = tuple(chore.subject for chore in train.chores if chore.kind is ChoreKind.SWITCH)
        return cls(
            train=sight,
            flagmen=flagmen,
            torpedoes_ft=tuple(x_ft for man in view.flagmen for x_ft in man.placed_ft),
            attended=train.closing + thrown,
            blue_flag=any(chore.kind is ChoreKind.INSPECTION for chore in train.chores),
            swing=swing,
        )


def own_flagman_id(end: End) -> str:
    """What `Camera.follows` calls one of our own flagmen."""
    return f"our {end} flagman"
