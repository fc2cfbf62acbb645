"""The flags of the command line: disruptions, the present time and pins."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import UTC, timedelta
from functools import partial

from checkers.roadef import Problem
from checkers.roadef.airline import Schedule, fields, times
from checkers.roadef.airline.disruptions import COLUMNS_OF, Disruptions
from checkers.roadef.airline.doubts import disruption_doubts
from checkers.roadef.airline.settings import NO_START
from checkers.roadef.issued.present import from_now
from checkers.roadef.problem import Limits
from checkers.roadef.values import Parser, T
from domains.air.formats.clashes import require_no_clash
from domains.air.formats.pins import read_pin, read_protection
from recovery.plugins import NOW, Incidents
from recovery.text.clock import DAY, format_clock, shown
from recovery.text.errors import InputError
from recovery.text.faults import Faults
from recovery.text.times import AROUND_THE_DAY, parse_period

_side = fields.choice({side: side for side in Limits._fields})


def with_incidents(schedule: Schedule, incidents: Incidents) -> Problem:
    """A flag means what it says, whatever the format makes of the incidents in its files."""
    problem = schedule.problem
    if COLUMNS_OF.keys() & incidents.keys():
        problem = disrupted(schedule._replace(problem=problem.at_face_value()), incidents)
        problem = from_now(problem, problem.start)
    return overruled(schedule._replace(problem=problem), incidents)


def disrupted(schedule: Schedule, incidents: Incidents, *, keeps_latest: bool = False) -> Problem:
    """With `keeps_latest`, a flight's last delay holds, and a cancellation ends all its delays."""
    flags, faults = _Flags(schedule, keeps_latest=keeps_latest), Faults()
    kinds = {name: getattr(flags, name) for name in incidents if name in COLUMNS_OF}
    for name, add in kinds.items():
        _read_each(name, incidents[name][:: -1 if keeps_latest else 1], add, faults)
    faults.raise_any()
    problem = flags.disruptions.problem()
    old = set(disruption_doubts(schedule))
    new = [
        note for note in disruption_doubts(schedule._replace(problem=problem)) if note not in old
    ]
    return replace(problem, notes=(*problem.notes, *new))


def overruled(schedule: Schedule, incidents: Incidents) -> Problem:
    """With the present time and the pins."""
    problem, faults = schedule.problem, Faults()
    if len(incidents.get(NOW, ())) > 1:
        raise InputError(f"--{NOW}", "it is given more than once. Keep one.")
    for now in _read_each(NOW, incidents.get(NOW, ()), partial(_present, schedule), faults):
        notes = [note for note in problem.notes if note != NO_START]
        if now < problem.start:
            opens = f"The window opens only at {schedule.names.moment(problem.start)}"
            notes.append(f"{opens}, which is after --now.")
        problem = from_now(replace(problem, notes=tuple(notes)), now)
    pins = list(problem.pins)
    for name, read in ("pin", read_pin), ("protect", read_protection):
        pins += _read_each(name, incidents.get(name, ()), partial(read, schedule), faults)
    faults.raise_any()
    problem = replace(problem, pins=tuple(dict.fromkeys(pins)))
    require_no_clash(schedule._replace(problem=problem))
    return problem


def _read_each(name: str, texts: Sequence[str], read: Parser[T], faults: Faults) -> list[T]:
    found = []
    for text in texts:
        try:
            found.append(read(text.strip()))
        except ValueError as error:
            faults.add(InputError(f"--{name} {shown(text)}", str(error)))
    return found


def _present(schedule: Schedule, text: str) -> int:
    """A time with no date is on the window's first day."""
    problem, names = schedule
    stamp = times.stamp(text)
    zone = stamp.zone or names.zones.implied(None)
    opening = times.moment_of(problem.start, zone or UTC)
    if (now := names.zones.time(stamp, None, opening.date())) >= problem.end:
        raise ValueError(f"the window ends at {names.moment(problem.end)}. Give an earlier time.")
    opens = f"the window opens at {names.moment(problem.start)}"
    if now < times.minutes_of(opening.replace(hour=0, minute=0)) - AROUND_THE_DAY // 60:
        raise ValueError(f"it is outside the schedule's day: {opens}. Correct the date.")
    last_arrival = max((flight.arrival for flight in problem.flights.values()), default=0)
    if not stamp.day and now < min(problem.start, last_arrival - DAY // 60):
        fix = f"If it is after midnight, write {format_clock(stamp.seconds)}+1; if not, its date."
        raise ValueError(f"{opens}, which is later. {fix}")
    return now


class _Flags:
    """A method for each flag that is a disruption."""

    def __init__(self, schedule: Schedule, *, keeps_latest: bool) -> None:
        self._problem, self._names = schedule
        self.disruptions, self._keeps_latest = Disruptions(schedule), keeps_latest

    def delay(self, text: str) -> None:
        flight, _, delay = text.rpartition("=")
        if not flight:
            raise ValueError('it needs a flight and a delay. Write it as "AF1234=45min".')
        key, minutes = self._names.directory.find(flight), fields.duration(delay.strip())
        if not (self._keeps_latest and self.disruptions.is_settled(key)):
            self.disruptions.delay(key, minutes)

    def cancel(self, text: str) -> None:
        self.disruptions.cancel(self._names.directory.find(text), overrides=self._keeps_latest)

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
        first, last = (end and times.in_range(end) for end in parse_period(text or ".."))
        zones = self._names.zones
        zone = (first and first.zone) or (last and last.zone) or zones.implied(airport)
        opening = times.moment_of(self._problem.start, zone or zones.shown_in(airport))
        start = times.resolved(first, zone, opening.date()) if first else opening
        day = (first and first.day) or opening.date()
        end = last and times.resolved(last, zone, day)
        while last and end and not last.day and last.seconds < DAY and end < start:
            day += timedelta(days=1)
            end = times.resolved(last, zone, day)
        if end and end <= opening:
            opens = self._names.moment(self._problem.start, airport)
            raise ValueError(f"it is over before the window opens at {opens}. Give its date.")
        return times.minutes_of(start) if first else None, times.minutes_of(end) if end else None
