"""The view from the cab or the caboose."""

from orderboard.protocol import seats
from orderboard.protocol.crew_view import CrewView, OwnFlagman, OwnTrain, Register
from orderboard.protocol.signalling import Ask
from orderboard.railroad.territory import Method
from orderboard.views.offices import counter_for
from orderboard.views.scene import scene_from_train
from orderboard.world.signals.asking import subdivision_ahead
from orderboard.world.signals.panels import authorities_of, holders_of
from orderboard.world.state import Train
from orderboard.world.world import World


def crew_view(world: World, seat: str) -> CrewView:
    train = world.crew_train(seat)
    is_conductor = seat.startswith(seats.Role.CONDUCTOR)
    given = train.given
    if train.missed and not is_conductor:
        given = tuple(sound for sound in given if sound.serial not in train.missed)
    at_stand = train.visit is not None and train.stopped_s is not None
    signals = world.state.signals
    return CrewView(
        seat=seat,
        time_s=world.now_s,
        watch_error_s=train.watch_error_s,
        train=_own_train(train),
        consist=train.consist,
        cab=train.cab,
        knowledge=train.knowledge,
        clearance=train.clearance,
        scene=scene_from_train(world, train),
        given=given,
        heard=train.heard,
        bang=train.bang,
        flagmen=_own_flagmen(world, train) if world.state.flagmen else (),
        counter=counter_for(world, train) if at_stand else None,
        register=_register(world, train) if at_stand else None,
        switch_list=train.switch_list,
        flag_stops=tuple([s for s in train.flag_stops if is_conductor and not s.boarding]),
        authorities=authorities_of(world, train.id) if signals.authorities else (),
        asks=tuple([a for a in signals.asks if a.train == train.id and _is_own(world, a)]),
        registered_on=_registered_on(world, train) if at_stand and signals.authorities else (),
    )


def _is_own(world: World, ask: Ask) -> bool:
    """Not one that an operator has made for the train."""
    signal = world.signalling.signals.get(ask.subject)
    return signal is None or signal.is_dispatchers


def _registered_on(world: World, train: Train) -> tuple[str, ...]:
    territory = subdivision_ahead(world, train)
    has_register = territory is not None and territory.method is Method.REGISTER
    return holders_of(world, territory.name) if territory and has_register else ()


def _own_train(train: Train) -> OwnTrain:
    return OwnTrain(
        id=train.id,
        identity=train.identity,
        place=train.place,
        water_gal=round(train.water_gal),
        range_ft=train.range_ft,
        signals=train.signals,
        markers=train.markers,
        trouble=train.trouble,
        stopped_s=train.stopped_s,
        started_s=train.started_s,
        visit=train.visit,
        left_s=train.left_s,
        chores=train.chores,
        closing=train.closing,
        sawing=train.sawing,
        gives_way_to=train.gives_way_to,
        last_stop_ft=train.last_stop_ft,
        followed_s=train.followed_s,
        flagged_s=train.flagged_s,
        wreck_ft=train.wreck_ft,
        watch_compared=train.watch_compared,
    )


def _own_flagmen(world: World, train: Train) -> tuple[OwnFlagman, ...]:
    lineside = world.state.lineside
    return tuple(
        OwnFlagman(
            end=man.end,
            errand=man.errand,
            motion=man.motion,
            torpedoes=man.torpedoes,
            fusees=man.fusees,
            swinging=man.swinging,
            placed_ft=tuple(lineside[name].x_ft for name in man.placed if name in lineside),
            recalled=man.recalled,
            current=world.main_under(man),
        )
        for man in world.state.flagmen.values()
        if man.train == train.id
    )


def _register(world: World, train: Train) -> Register | None:
    assert train.visit is not None
    station = train.visit.station
    if station not in world.railroad.registers:
        return None
    return Register(
        station=station,
        lines=train.register_read or (),
        unread=train.register_read != world.state.registers.get(station, ()),
        signed=train.visit.signed,
    )
