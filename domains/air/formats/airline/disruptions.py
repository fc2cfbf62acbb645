"""The disruptions table, and the actuals table."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cached_property, partial

from domains.air.formats import times, values
from domains.air.formats.airline.entries import Entry, Tables
from domains.air.formats.situation import incidents
from domains.air.formats.situation.absences import KINDS, CrewNews, crew_register
from domains.air.formats.situation.deferrals import deferral
from domains.air.formats.situation.pin_flags import time_near
from domains.air.formats.values import Register
from domains.air.problem.entities import SIDES, Key
from domains.air.problem.facts import Cancellation, Fact, Incident, Observation
from domains.air.problem.problem import Problem
from recovery.text.errors import InputError

COLUMNS_OF = {
    "delay": ("flight", "date", "delay_minutes"),
    "cancel": ("flight", "date"),
    "ground": ("aircraft", "start", "end"),
    "defer": ("aircraft", "start", "maintenance"),
    "capacity": ("airport", "start", "end", *SIDES, "period_minutes", "stands"),
    "slot": ("flight", "date", "start", "end"),
    "divert": ("flight", "date", "airport", "end", "onward_minutes"),
    "sick": ("crew", "start", "end"),
    "late_crew": ("crew", "delay_minutes", "start", "end"),
    "out_of_hours": ("crew", "start", "end"),
}
_REASONS = {kind: reason for reason, kind in KINDS.items()}
_DETAILS = dict.fromkeys(column for columns in COLUMNS_OF.values() for column in columns)
_known_kind = values.choice(
    {kind: kind for kind in COLUMNS_OF},
    **dict.fromkeys(("cancelled", "canceled", "cancellation"), "cancel"),
    **dict.fromkeys(("grounded", "outage", "aog"), "ground"),
    **dict.fromkeys(("diverted", "diversion"), "divert"),
    **dict.fromkeys(("deferred", "deferral"), "defer"),
    **dict.fromkeys(("sick_crew", "crew_sick", "ill"), "sick"),
    crew_late="late_crew",
    delayed="delay",
    ctot="slot",
)


def _kind(text: str) -> str:
    if text.lower() in ("closed", "closure", "close"):
        raise ValueError('a closure is of kind "capacity". Write that, and 0 under "movements".')
    return _known_kind(text)


def _marked(entry: Entry, read: Callable[[], Incident]) -> Incident:
    """A row's incident, which may be extraordinary. What is wrong with it is the row's fault."""
    is_extraordinary = entry.get("extraordinary", values.is_yes, False)
    try:
        return replace(read(), is_extraordinary=is_extraordinary)
    except InputError:
        raise
    except ValueError as error:
        raise entry.fault(None, str(error)) from None


class FactTables:
    """Reads the disruptions and the actuals into facts."""

    def __init__(self, tables: Tables, problem: Problem, aircraft: Register) -> None:
        """`aircraft` has those too whose rows have faults."""
        self._tables, self._problem, self._aircraft = tables, problem, aircraft
        self._airports, self._struck = Register("airport", problem.airports), set[tuple[Key, str]]()
        self._alternates: dict[Key, str] = {}

    def facts(self, *, has_window: bool) -> list[Fact]:
        """The incidents and observations, by row. Without a sound window, no period is judged.

        The crews' rows are read last, since the others decide where a crew is.
        """
        found: dict[Entry, Fact] = {}
        of_crews: dict[Entry, str] = {}
        for entry in (entries := list(self._tables.entries("disruptions"))):
            with entry:
                kind = entry.take("kind", _kind)
                entry.check()
                for column in _DETAILS:
                    if entry.row[column] and column not in COLUMNS_OF[kind]:
                        entry.fault(column, f'a row of kind "{kind}" has no use for it. Empty it.')
                if not has_window and kind not in ("delay", "cancel"):
                    continue
                if kind in _REASONS:
                    of_crews[entry] = _REASONS[kind]
                else:
                    found[entry] = _marked(entry, partial(self._incident, entry, kind))
        observations = self._observations()
        so_far = replace(self._problem, facts=[*found.values(), *observations])
        for entry, reason in of_crews.items():
            with entry:
                found[entry] = _marked(entry, partial(self._absence, entry, reason, so_far))
        return [*(found[entry] for entry in entries if entry in found), *observations]

    def _observations(self) -> list[Fact]:
        found: dict[Key, list[Observation]] = {}
        for entry in self._tables.entries("actuals"):
            with entry:
                if (key := self._take_flight(entry)) in found:
                    raise entry.fault("flight", "it is on an earlier row too. Keep one.")
                found[key] = list(self._observed(entry, key))
        return [observation for own in found.values() for observation in own]

    def _incident(self, entry: Entry, kind: str) -> Incident:
        if kind == "ground":
            return self._outage(entry)
        if kind == "defer":
            return self._deferral(entry)
        if kind == "capacity":
            return self._capacity_cut(entry)
        minutes = entry.take("delay_minutes", values.minutes) if kind == "delay" else 0
        self._strike(key := self._take_flight(entry), kind)
        if kind == "slot":
            return self._slot(entry, key)
        if kind == "divert":
            return self._diversion(entry, key)
        return Cancellation(key) if kind == "cancel" else incidents.delay(key, minutes)

    def _strike(self, key: Key, kind: str) -> None:
        """A flight takes one row of each kind, and a cancelled one no other."""
        rivals = COLUMNS_OF if kind == "cancel" else (kind, "cancel")
        if any((key, rival) in self._struck for rival in rivals):
            label = self._problem.names.label(key)
            raise ValueError(f"{label} is already disrupted. Keep one of the two.")
        self._struck.add((key, kind))

    def _outage(self, entry: Entry) -> Incident:
        aircraft = entry.take("aircraft", self._aircraft.find)
        ends = [entry.get(column, times.stamp, None) for column in ("start", "end")]
        entry.check()
        has_zone = aircraft not in self._problem.aircraft or all(e.zone for e in ends if e)
        period_at = partial(self._take_period, entry)
        return incidents.outage(self._problem, aircraft, period_at, has_zone=has_zone)

    @cached_property
    def _crews(self) -> Register:
        return crew_register(self._problem)

    def _absence(self, entry: Entry, reason: str, so_far: Problem) -> Incident:
        crew = entry.take("crew", self._crews.find)
        minutes = entry.get("delay_minutes", values.minutes, None)
        ends = [entry.get(column, times.stamp, None) for column in ("start", "end")]
        entry.check()
        news, has_zone = CrewNews(so_far, crew, reason), all(end.zone for end in ends if end)
        return news.absence(partial(self._take_period, entry), minutes, has_zone=has_zone)

    def _deferral(self, entry: Entry) -> Incident:
        aircraft = entry.take("aircraft", Register("aircraft", self._problem.aircraft).find)
        opens = entry.get("start", times.stamp, None)
        number = entry.get("maintenance", values.positive, None)
        entry.check()
        return deferral(self._problem, aircraft, opens, number)

    def _capacity_cut(self, entry: Entry) -> Incident:
        airport = entry.take("airport", self._airports.find)
        limits = {s: entry.take(s, values.limit_or_share) for s in SIDES if entry.row[s]}
        minutes = entry.get("period_minutes", values.period, None)
        stands, period = entry.get("stands", values.limit, None), self._take_period(entry, airport)
        return incidents.capacity_cut(self._problem, airport, period, limits, minutes, stands)

    def _slot(self, entry: Entry, key: Key) -> Incident:
        flight, near = self._problem.known_flights[key], partial(time_near, self._problem)
        start = entry.get("start", partial(near, flight.departure, flight.origin), None)
        end = entry.get("end", partial(near, start or flight.departure, flight.origin), None)
        entry.check()
        return incidents.slot(self._problem, key, (start, end))

    def _diversion(self, entry: Entry, key: Key) -> Incident:
        problem, due = self._problem, self._problem.known_flights[key].arrival
        airport = entry.take("airport", partial(incidents.alternate, problem))
        onward = entry.get("onward_minutes", values.minutes, None)
        entry.check()
        arrival = entry.get("end", partial(time_near, problem, due, airport), None)
        entry.check()
        self._alternates[key] = airport
        return incidents.diversion(problem, key, airport, arrival, onward)

    def _observed(self, entry: Entry, key: Key) -> Iterator[Observation]:
        flight, near = self._problem.known_flights[key], partial(time_near, self._problem)
        departure = entry.get("departure", partial(near, flight.departure, flight.origin), None)
        lands_at = self._alternates.get(key, flight.destination)
        arrival = entry.get("arrival", partial(near, flight.arrival, lands_at), None)
        aircraft = entry.get("aircraft", self._aircraft.find, None)
        entry.check()
        if not (departure or arrival):
            raise entry.fault(None, "it has no time. Give the departure, the arrival or both.")
        for time, is_arrival in (departure, False), (arrival, True):
            if time:
                yield Observation(key, time, is_arrival, aircraft)

    def _take_flight(self, entry: Entry) -> Key:
        day = entry.get("date", times.day, None)
        key = entry.take("flight", partial(self._problem.names.directory.find, day=day))
        entry.check()
        return key

    def _take_period(self, entry: Entry, airport: str | None) -> incidents.Period:
        def time(text: str) -> int:
            return self._problem.names.zones.time(times.stamp(text), airport)

        period = entry.get("start", time, None), entry.get("end", time, None)
        entry.check()
        return period
