"""Which engines run as which sections of one day's schedule, stretch by stretch (Form F)."""

from orderboard.orders.forms import AnnulSection, CarrySignals, RunAsSections
from orderboard.rights.card import Trip

SectionForm = CarrySignals | RunAsSections | AnnulSection


class Sections:
    """A stretch is known by the station from which the schedule enters it."""

    def __init__(self, trip: Trip) -> None:
        self.trip = trip
        self.engines: set[str] = set()
        """Every engine that an order has made a section, or struck off as one."""
        self._running: dict[str, dict[int, str]] = {}
        self._annulled: dict[str, set[int]] = {}

    def apply(self, form: SectionForm) -> None:
        if isinstance(form, AnnulSection):
            for station in self.trip.leaving(form.start):
                self._annul(station, form)
            return
        if isinstance(form, CarrySignals):
            added = {(form.train.section or 1) + 1: form.engine}
        else:
            added = dict(enumerate(form.engines, start=1))
        self.engines.update(added.values())
        for station in self.trip.leaving(form.start, form.end):
            running = self._running.setdefault(station, {1: ""})
            running.update(added)
            self._annulled.get(station, set()).difference_update(added)

    def _annul(self, station: str, form: AnnulSection) -> None:
        running = self._running.get(station, {})
        section = self.section_of(form.engine, station) or form.train.section or 1
        running.pop(section, None)
        if form.renumber:
            self._running[station] = {n - (n > section): engine for n, engine in running.items()}
        else:
            self._annulled.setdefault(station, set()).add(section)

    def section_of(self, engine: str, station: str) -> int:
        """0 if the engine is not known to be one there."""
        running = self._running.get(station, {})
        return next((n for n, known in running.items() if engine and known == engine), 0)

    def last(self, station: str) -> int:
        """0 where no order speaks of sections."""
        return max(self._running.get(station, ()), default=0)

    def is_annulled(self, section: int, station: str) -> bool:
        return section in self._annulled.get(station, ())
