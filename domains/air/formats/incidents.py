"""The incidents of the command line: --delay, --cancel, --ground and --capacity; and pins."""

import re
from dataclasses import replace
from datetime import timedelta

from checkers.roadef import Problem
from checkers.roadef.airline import Schedule, fields, times
from checkers.roadef.airline.disruptions import Disruptions
from checkers.roadef.airline.doubts import disruption_doubts
from checkers.roadef.problem import Limits
from domains.air.formats.clashes import require_no_clash
from domains.air.formats.pins import read_pin, read_protection
from recovery.plugins import Incidents
from recovery.text.clock import shown
from recovery.text.errors import InputError
from recovery.text.faults import Faults

_PERIOD = re.compile(r"(.*?)\s*\.\.\s*(.*)|([^-\u2013]*?)\s*[-\u2013]\s*([^-\u2013]*)")
_side = fields.choice({side: side for side in Limits._fields})


def with_incidents(schedule: Schedule, incidents: Incidents) -> Problem:
    flags, faults = _Flags(schedule), Faults()
    for name, texts in incidents.items():
        for text in texts:
            try:
                getattr(flags, name)(text.strip())
            except ValueError as error:
                faults.add(InputError(f"--{name} {shown(text)}", str(error)))
    faults.raise_any()
    problem = replace(flags.disruptions.problem(), pins=tuple(dict.fromkeys(flags.pins)))
    require_no_clash(schedule._replace(problem=problem))
    old = set(disruption_doubts(schedule))
    new = [
        note for note in disruption_doubts(schedule._replace(problem=problem)) if note not in old
    ]
    return replace(problem, notes=(*problem.notes, *new))


class _Flags:
    """A method for each flag."""

    def __init__(self, schedule: Schedule) -> None:
        self._problem, self._names = schedule
        self.disruptions, self.pins = Disruptions(schedule), list(schedule.problem.pins)

    def pin(self, text: str) -> None:
        self.pins.append(read_pin(Schedule(self._problem, self._names), text))

    def protect(self, text: str) -> None:
        self.pins.append(read_protection(Schedule(self._problem, self._names), text))

    def delay(self, text: str) -> None:
        flight, _, delay = text.rpartition("=")
        if not flight:
            raise ValueError('it needs a flight and a delay. Write it as "AF1234=45min".')
        self.disruptions.delay(self._names.directory.find(flight), fields.duration(delay.strip()))

    def cancel(self, text: str) -> None:
        self.disruptions.cancel(self._names.directory.find(text))

    def ground(self, text: str) -> None:
        name, _, period = map(str.strip, text.partition(","))
        aircraft = self.disruptions.aircraft.find(name)
        self.disruptions.ground(aircraft, *self._period(period, None))

    def capacity(self, text: str) -> None:
        name, *parts = map(str.strip, text.split(","))
        airport = self.disruptions.airports.find(name)
        periods = [part for part in parts if "=" not in part]
        pairs = [part.split("=", 1) for part in parts if "=" in part]
        cuts = {_side(side): fields.count(count.strip()) for side, count in pairs}
        if len(periods) > 1 or len(cuts) != len(pairs) or not cuts:
            raise ValueError('write it as "CDG,14:00-17:00,departures=2,arrivals=4"; 0 closes.')
        self.disruptions.limit(airport, *self._period("".join(periods), airport), cuts)

    def _period(self, text: str, airport: str | None) -> tuple[int | None, int | None]:
        """A time with no date is on the window's first day. Such an end follows the start."""
        if not (found := _PERIOD.fullmatch(text or "..")):
            raise ValueError(
                f"{shown(text)} is not a period. Write 10:00-16:00, or {times.EXAMPLE}..16:00."
            )
        first, last = (
            times.stamp(end) if end else None for end in found.groups() if end is not None
        )
        zones = self._names.zones
        zone = (first and first.zone) or (last and last.zone) or zones.implied(airport)
        opening = times.moment_of(self._problem.start, zone or zones.shown_in(airport))
        start = times.resolved(first, zone, opening.date()) if first else opening
        end = last and times.resolved(last, zone, start.date())
        if last and end and not last.day and end < start:
            end = times.resolved(last, zone, start.date() + timedelta(days=1))
        if end and end <= opening:
            opens = self._names.moment(self._problem.start, airport)
            raise ValueError(f"it is over before the window opens at {opens}. Give its date.")
        return times.minutes_of(start) if first else None, times.minutes_of(end) if end else None
