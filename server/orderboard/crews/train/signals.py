"""Fixed signals and subdivisions, as a crew reads them and telephones about them."""

from orderboard.crews.train.outlook import Outlook
from orderboard.crews.train.tasks import Task
from orderboard.protocol.crew_commands import End
from orderboard.protocol.signal_commands import RegisterOn, ReportClear, Telephone
from orderboard.protocol.signalling import Aspect, Authority, AuthorityKind, Want
from orderboard.railroad.clock import MINUTE_S, NEVER_S
from orderboard.railroad.rulebook import Topic
from orderboard.railroad.signalling import Signal, SignalKind
from orderboard.railroad.territory import Method, Territory

_RINGS_AFTER_S = 2 * MINUTE_S
"""At a signal out on the line, which the dispatcher can see that we are facing."""
_MORE_TIME_S = 15 * MINUTE_S


def held(outlook: Outlook, kind: AuthorityKind, subject: str = "") -> Authority | None:
    found = (a for a in outlook.view.authorities if a.kind is kind and subject in ("", a.subject))
    return next(found, None)


def _leave_to_pass(outlook: Outlook, signal: Signal) -> Authority | None:
    found = (a for a in outlook.view.authorities if a.subject == signal.id and not a.used)
    return next(found, None)


def _aspect(outlook: Outlook, signal: Signal) -> Aspect:
    """One that is out of sight is taken to be at Stop, and so is one left clear behind a train."""
    for sight in outlook.view.scene.signals:
        if sight.id == signal.id and not sight.used:
            return sight.aspect_for(outlook.train.id)
    return Aspect.STOP


def is_against(outlook: Outlook, signal: Signal) -> bool:
    return _aspect(outlook, signal) is Aspect.STOP and not _leave_to_pass(outlook, signal)


def at_station(outlook: Outlook) -> list[Signal]:
    """Those at the station that face us."""
    signals = outlook.railroad.signalling.at_station.get(outlook.station, ())
    return [s for s in signals if s.heading == outlook.heading and s.governs(outlook.route)]


def _leaving_signal(outlook: Outlook, side: bool) -> Signal | None:
    for signal in at_station(outlook):
        if signal.toward and (signal.kind is not SignalKind.LEAVING or signal.from_siding == side):
            return signal
    return None


def routed_side(outlook: Outlook) -> bool | None:
    """Whether the dispatcher has lined us into the siding; None where the choice is ours."""
    home = next((s for s in at_station(outlook) if s.kind is SignalKind.HOME), None)
    if home is None:
        return None
    if outlook.inside:
        return outlook.on_side
    leave = _leave_to_pass(outlook, home)
    return _aspect(outlook, home) is Aspect.RESTRICTING or (leave is not None and leave.siding)


def subdivision_ahead(outlook: Outlook) -> Territory | None:
    return outlook.railroad.signalling.subdivision_from(outlook.station, outlook.route)


def _may_enter(outlook: Outlook, territory: Territory) -> bool:
    if not held(outlook, AuthorityKind.SUBDIVISION, territory.name):
        return False
    is_first = outlook.view.registered_on[:1] in ((), (outlook.train.id,))
    return is_first or outlook.train.wreck_ft is not None


def reason_to_wait(outlook: Outlook) -> tuple[str, str] | None:
    """The signal or the want of authority that keeps us at the station, and the rule."""
    if not outlook.railroad.signalling.is_in_use:
        return None
    book, territory = outlook.book, subdivision_ahead(outlook)
    if territory and not _may_enter(outlook, territory):
        why = f"Only one train at a time may be on {territory.name}, and it is not ours yet."
        return why, book.number(territory.topic)
    signal = _leaving_signal(outlook, bool(routed_side(outlook)))
    if signal and is_against(outlook, signal):
        return f"The {signal.id} is at Stop.", book.number(signal.topic)
    return None


def waits_in_yard(outlook: Outlook, may_leave: bool) -> bool:
    """Trains come off a subdivision or traffic control at any time, so the main is left to them."""
    signalling, station = outlook.railroad.signalling, outlook.station
    if outlook.inside or station not in outlook.railroad.yards or not signalling.guarded:
        return False
    behind, ahead = outlook.route[outlook.index - 1], outlook.route[outlook.index + 1]
    if signalling.is_exempt(station, ahead):
        return not may_leave or reason_to_wait(outlook) is not None
    return signalling.is_exempt(behind, station) and not may_leave


def _is_within(outlook: Outlook, subject: str) -> bool:
    signalling = outlook.railroad.signalling
    return any(signalling.is_part_of(edge, subject) for edge in outlook.train.place.edges)


def done_with(outlook: Outlook) -> Authority | None:
    """A subdivision or working limits whose far end is this station, or is behind us."""
    signalling = outlook.railroad.signalling
    for authority in outlook.view.authorities:
        name = authority.subject
        ground = signalling.blocks.get(name) or signalling.territories.get(name)
        if (
            ground
            and ground.stations[:: outlook.heading][-1] not in outlook.route[outlook.index + 1 :]
        ):
            return authority
    return None


def reporting_task(outlook: Outlook) -> Task | None:
    authority = done_with(outlook) if outlook.view.authorities else None
    if authority is None or _is_within(outlook, authority.subject):
        return None
    territory = outlook.railroad.signalling.territories.get(authority.subject)
    return Task(
        ReportClear(authority.subject),
        f"Report clear of {authority.subject}.",
        "Until you do, the dispatcher must keep every other train out of it.",
        outlook.book.number(territory.topic if territory else Topic.WORKING_LIMITS),
    )


def _has_asked(outlook: Outlook, want: Want) -> bool:
    return any(ask.want is want for ask in outlook.view.asks)


def _subdivision_task(outlook: Outlook, territory: Territory) -> Task | None:
    name, rule = territory.name, outlook.book.number(territory.topic)
    if held(outlook, AuthorityKind.SUBDIVISION, name) or _has_asked(outlook, Want.SUBDIVISION):
        return None
    if held(outlook, AuthorityKind.REGISTER, name):
        if outlook.view.registered_on and outlook.train.wreck_ft is None:
            return None
        why = "The register shows no other train on it, so it will be ours."
        return Task(RegisterOn(), f"Register on {name}.", why, rule)
    why = "The dispatcher gives it to one train at a time."
    if territory.method is Method.REGISTER:
        why = "No train may register on it without the dispatcher's permission."
    return Task(Telephone(Want.SUBDIVISION), f"Telephone for {name}.", why, rule)


def _limits_task(outlook: Outlook, signal: Signal | None) -> tuple[Task | None, int]:
    """A wreck train gets the block that its work lies in, and more time as it needs it."""
    limits, wreck_ft = held(outlook, AuthorityKind.LIMITS), outlook.train.wreck_ft
    if limits and limits.until_s is not None:
        due_s = limits.until_s - _MORE_TIME_S if _is_within(outlook, limits.subject) else NEVER_S
        text, why = "Telephone for more time.", "Our working limits are about to run out."
    elif signal and wreck_ft is not None and signal.into in outlook.railroad.signalling.blocks:
        is_beyond = min(signal.x_ft, signal.ends_ft) <= wreck_ft <= max(signal.x_ft, signal.ends_ft)
        due_s = outlook.now_s if is_beyond else NEVER_S
        text, why = "Telephone for working limits.", "The wreck is in the block ahead."
    else:
        return None, NEVER_S
    if due_s > outlook.now_s or _has_asked(outlook, Want.LIMITS):
        return None, due_s if due_s > outlook.now_s else NEVER_S
    rule = outlook.book.number(Topic.WORKING_LIMITS)
    return Task(Telephone(Want.LIMITS), text, why, rule), NEVER_S


def telephone_task(outlook: Outlook, is_ready: bool) -> tuple[Task | None, int]:
    """For a standing train that `is_ready` to go but for the dispatcher. Also says when."""
    signalling = outlook.railroad.signalling
    if not signalling.is_in_use:
        return None, NEVER_S
    if is_ready and outlook.inside and (territory := subdivision_ahead(outlook)):
        return _subdivision_task(outlook, territory), NEVER_S
    backing = outlook.is_escorted(End.REAR)
    edge = outlook.train.place.edges[0 if backing else -1]
    name = signalling.subject_ahead(edge, -outlook.heading if backing else outlook.heading, False)
    signal = signalling.signals.get(name) if is_ready else None
    if signal and not (
        signal.station in outlook.view.scene.stations and is_against(outlook, signal)
    ):
        signal = None
    task, wake_s = _limits_task(outlook, signal)
    if task or signal is None or _has_asked(outlook, Want.SIGNAL):
        return task, wake_s
    is_in_yard = signal.kind is SignalKind.ENTRANCE
    if not is_in_yard and outlook.stood_s < _RINGS_AFTER_S:
        return None, min(wake_s, outlook.now_s + _RINGS_AFTER_S - outlook.stood_s)
    why = "He will clear it for us when he can." if is_in_yard else "It may have failed."
    text = f"Telephone the dispatcher about the {signal.id}."
    return Task(Telephone(Want.SIGNAL), text, why, outlook.book.number(signal.topic)), NEVER_S
