"""The locking between levers. The machine, the AI and the desks all go by this one account."""

from collections.abc import Collection, Iterator

from orderboard.protocol.signalling import AuthorityKind, Occupant, Panel, Want
from orderboard.railroad.clock import clock_text
from orderboard.railroad.signalling import Signal, SignalKind, Signalling


def locked_routes(signalling: Signalling, panel: Panel) -> Iterator[tuple[Signal, bool]]:
    """Each signal that is cleared, running time or to be passed, and whether for the siding."""
    for setting in panel.settings:
        yield signalling.signals[setting.signal], setting.siding
    for authority in panel.authorities:
        if authority.kind is AuthorityKind.PASS and not authority.used:
            yield signalling.signals[authority.subject], authority.siding


def trains_facing(panel: Panel, signal: Signal) -> list[Occupant]:
    """Nearest first, and of those in one yard the first to have come."""
    facing = [
        occupant
        for occupant in panel.occupants
        if occupant.sign == signal.heading and occupant.circuits[-1] in signal.approach
    ]
    return sorted(facing, key=lambda o: (o.circuits[-1] not in signal.edges, o.since_s))


def train_on_points(panel: Panel, signal: Signal) -> str:
    """Of the switch in a signal's route."""
    stem = signal.approach[0] if signal.kind is SignalKind.HOME else signal.into
    for occupant in panel.on(stem) if signal.switch else ():
        if any(circuit in signal.beside for circuit in occupant.circuits):
            return occupant.train
    return ""


def objection(
    signalling: Signalling, panel: Panel, signal: Signal, siding: bool = False, train: str = ""
) -> str:
    """Why a signal cannot be cleared; empty if it can."""
    if siding and not signal.into_siding:
        return f"The {signal.id} does not lead into a siding."
    if panel.is_cleared(signal.id):
        return f"The {signal.id} is clear already."
    if signal.kind is SignalKind.BLOCK:
        return ""
    if signal.station in panel.failed:
        return f"The signals at {signal.station} have failed, and will not clear."
    return obstruction(signalling, panel, signal, siding, train)


def obstruction(
    signalling: Signalling, panel: Panel, signal: Signal, siding: bool, train: str = ""
) -> str:
    """What stands in the way of a route; empty if nothing does."""
    circuit = signal.circuit(siding)
    if panel.crossing and panel.crossing.until_s is not None:
        return "The other road's train has the crossing."
    if occupants := panel.on(circuit):
        return f"{occupants[0].train} is on the track beyond it."
    if other := train_on_points(panel, signal):
        return f"{other} is on the {signal.switch}."
    for limits in panel.given(AuthorityKind.LIMITS, circuit):
        if limits.train != train:
            return f"{limits.train} has working limits there."
    for rival, for_siding in locked_routes(signalling, panel):
        setting = panel.setting(rival.id)
        is_the_same_again = setting is not None and (rival, for_siding) == (signal, siding)
        shares_switch = bool(signal.switch) and rival.switch == signal.switch
        if is_the_same_again or not (shares_switch or rival.circuit(for_siding) == circuit):
            continue
        if setting and setting.releases_s is not None:
            return f"The {rival.id} holds its route until {clock_text(setting.releases_s)}."
        return f"The route from the {rival.id} is locked against it."
    return ""


def crossing_objection(signalling: Signalling, panel: Panel) -> str:
    """Why the other railroad cannot be given an interlocking's crossing; empty if it can."""
    crossing = panel.crossing
    if crossing is None:
        return "There is no interlocking here."
    if crossing.waiting_s is None:
        return "No train of the other road is waiting."
    for signal, _ in locked_routes(signalling, panel):
        return f"The route from the {signal.id} is locked against it."
    plant = signalling.at_station[crossing.station][0].into
    return next((f"{occupant.train} is on the crossing." for occupant in panel.on(plant)), "")


def _is_held(panel: Panel, train: str, wrecked: Collection[str]) -> bool:
    """It is wrecked, or its crew have telephoned from a signal at Stop."""
    return train in wrecked or any(a.train == train and a.want is Want.SIGNAL for a in panel.asks)


def opposing_move(
    signalling: Signalling,
    panel: Panel,
    signal: Signal,
    siding: bool,
    train: str,
    wrecked: Collection[str],
) -> str:
    """What could run head on into a train let by a signal at Stop; empty if nothing."""
    circuit = signal.circuit(siding)
    for other in panel.on(circuit):
        is_opposing = other.sign != signal.heading and other.train != train
        if is_opposing and not _is_held(panel, other.train, wrecked):
            return f"{other.train} is coming the other way."
    for rival, for_siding in locked_routes(signalling, panel):
        if rival.heading is not signal.heading and rival.circuit(for_siding) == circuit:
            return f"The {rival.id} lets a train in from the other end."
    for limits in panel.given(AuthorityKind.LIMITS, circuit):
        if limits.train != train and limits.train not in wrecked:
            return f"{limits.train} has working limits there."
    return ""


def limits_objection(
    signalling: Signalling, panel: Panel, block: str, train: str, wrecked: Collection[str]
) -> str:
    """Why a train should not be given a block to work both ways in; empty if it may."""
    holders = [limits.train for limits in panel.given(AuthorityKind.LIMITS, block)]
    for other in [occupant.train for occupant in panel.on(block)] + holders:
        if other != train and other not in wrecked:
            return f"{other} has that block."
    for signal, siding in locked_routes(signalling, panel):
        facing = [occupant.train for occupant in trains_facing(panel, signal)]
        if signal.circuit(siding) == block and train not in facing:
            return f"The {signal.id} lets another train into that block."
    return ""
