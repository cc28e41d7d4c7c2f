"""Checking the order book for two trains that have been given the same track."""

from orderboard.crews.dispatcher.runner import Runner
from orderboard.crews.dispatcher.sheet import Sheet
from orderboard.orders.forms import Special, WorkRight, trains_named
from orderboard.protocol.procedure import FINISHED
from orderboard.rights import Holding, Lap, Placement, find_laps


def _holding(sheet: Sheet, runner: Runner) -> Holding:
    undelivered = [
        Placement(entry.order, copy.address.office)
        for entry in runner.entries
        for copy in entry.copies
        if copy.address.train == runner.id and not copy.address.care_of
        if copy.stage not in FINISHED
    ]
    return Holding(
        knowledge=sheet.division.knowledge(runner),
        station=runner.station,
        time_s=min(runner.heard_s, sheet.now_s),
        departed=runner.has_left,
        undelivered=tuple(undelivered),
    )


def laps_in(sheet: Sheet) -> list[Lap]:
    """Among the trains that hold orders or are named in them."""
    named = {
        ref.number
        for runner in sheet.runners.values()
        for entry in runner.entries
        for ref in trains_named(entry.order.forms)
    }
    has_right_over_all = any(
        isinstance(form, Special | WorkRight)
        for runner in sheet.runners.values()
        for entry in runner.entries
        for form in entry.order.forms
    )
    holdings = [
        _holding(sheet, runner)
        for runner in sheet.runners.values()
        if runner.entries
        or (runner.run and (has_right_over_all or runner.identity.number in named))
    ]
    laps = find_laps(sheet.railroad, sheet.book, holdings)
    return [lap for lap in laps if not _is_across_wreck(sheet, lap)]


def _is_across_wreck(sheet: Sheet, lap: Lap) -> bool:
    """The wreck itself keeps the wreck train from one that stands at its far side."""
    pair = [r for r in sheet.runners.values() if r.column and r.column.identity in lap.trains]
    return any(map(sheet.is_wreck_train, pair)) and any(r.id in sheet.at_wreck for r in pair)
