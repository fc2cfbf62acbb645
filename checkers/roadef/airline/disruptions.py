"""The disruptions table. Incidents on the command line take the same way into a problem."""

from dataclasses import replace
from functools import partial

from checkers.roadef.airline import fields, times
from checkers.roadef.airline.airports import OFF_THE_HOUR
from checkers.roadef.airline.fields import Register
from checkers.roadef.airline.names import Schedule
from checkers.roadef.airline.tables import Entry, Tables
from checkers.roadef.problem import DAY, MAX_DAYS, Key, Limits, Outage, Problem
from recovery.text.errors import InputError

COLUMNS_OF = {
    "delay": ("flight", "date", "delay_minutes"),
    "cancel": ("flight", "date"),
    "ground": ("aircraft", "start", "end"),
    "capacity": ("airport", "start", "end", "departures", "arrivals"),
}
_DETAILS = dict.fromkeys(column for columns in COLUMNS_OF.values() for column in columns)
_kind = fields.choice(
    {kind: kind for kind in COLUMNS_OF},
    **dict.fromkeys(("cancelled", "canceled", "cancellation"), "cancel"),
    **dict.fromkeys(("grounded", "outage", "aog"), "ground"),
    delayed="delay",
)


class Disruptions:
    """Adds to those of a problem. A ValueError says why one cannot be added."""

    def __init__(self, schedule: Schedule) -> None:
        self._problem, self.names = problem, _ = schedule
        self.aircraft = Register("aircraft", problem.aircraft)
        self.airports = Register("airport", problem.airports)
        self._delays, self._cancellations = dict(problem.delays), set(problem.cancellations)
        self._outages = {name: list(periods) for name, periods in problem.outages.items()}
        self._limits, self._struck = dict(problem.reduced_limits), set[Key]()
        self._opening = times.day_opens(problem)

    def problem(self) -> Problem:
        return replace(
            self._problem,
            delays=self._delays,
            cancellations=frozenset(self._cancellations),
            outages=self._outages,
            reduced_limits=self._limits,
            copyable=self._problem.copyable - self._struck,
        )

    def delay(self, key: Key, minutes: int) -> None:
        """It replaces a delay that the problem came with."""
        if key in self._cancellations:
            raise ValueError(f"{self.names.label(key)} is cancelled. Drop one of the two.")
        if minutes > MAX_DAYS * DAY:
            raise ValueError(f"the delay is over {MAX_DAYS} days. Cancel the flight instead.")
        self._strike(key)
        self._delays[key] = minutes

    def is_settled(self, key: Key) -> bool:
        """Whether it can take no further delay."""
        return key in self._struck or key in self._cancellations

    def cancel(self, key: Key, *, overrides: bool = False) -> None:
        if overrides:
            self._struck.discard(key)
        self._strike(key)
        self._delays.pop(key, None)
        self._cancellations.add(key)

    def ground(self, aircraft: str, start: int | None, end: int | None) -> None:
        self._outages.setdefault(aircraft, []).append(Outage(*self._period(start, end)))

    def limit(self, airport: str, start: int | None, end: int | None, cuts: dict[str, int]) -> None:
        """`cuts` has departures, arrivals or both. Where two periods meet, the lower holds."""
        if not cuts:
            raise ValueError("it has no limit. Give departures, arrivals or both; 0 closes.")
        if (start or 0) % 60 or (end or 0) % 60:
            raise ValueError(OFF_THE_HOUR)
        (start, end), days = self._period(start, end), self._problem.days
        start = -(-start // 60)  # the hour in which the window opens is partly flown
        for hour in range(max(start, days.start * 24), min(-(-end // 60), days.stop * 24)):
            if earlier := self._limits.get((airport, hour)):
                limits = Limits(*map(min, earlier, earlier._replace(**cuts)))
            else:
                limits = self._problem.airports[airport][hour % 24]._replace(**cuts)
            self._limits[airport, hour] = limits

    def _period(self, start: int | None, end: int | None) -> tuple[int, int]:
        start, end = start or self._problem.start, end or self._problem.end
        if start >= self._problem.end:
            ends = self.names.moment(self._problem.end)
            raise ValueError(f"it starts after the window ends at {ends}. Correct its date.")
        if end <= self._opening:
            opens = self.names.moment(self._opening)
            raise ValueError(f"it is over before the day begins at {opens}. Correct its date.")
        if end <= start:
            span = f"from {self.names.moment(start)} to {self.names.moment(end)}"
            raise ValueError(f"it would last {span}. Give an end that is after the start.")
        return start, end

    def _strike(self, key: Key) -> None:
        if key in self._struck:
            raise ValueError(f"{self.names.label(key)} is already disrupted. Keep one of the two.")
        self._struck.add(key)


def read_disruptions(
    tables: Tables, schedule: Schedule, aircraft: Register, *, has_window: bool
) -> Problem:
    """Without a sound window, a period cannot be judged."""
    disruptions = Disruptions(schedule)
    disruptions.aircraft = aircraft  # with those whose rows have faults
    for entry in tables.entries("disruptions"):
        with entry:
            kind = entry.take("kind", _kind)
            entry.check()
            for column in _DETAILS:
                if entry.row[column] and column not in COLUMNS_OF[kind]:
                    entry.fault(column, f'a row of kind "{kind}" has no use for it. Empty it.')
            if not has_window and "end" in COLUMNS_OF[kind]:
                continue
            try:
                _READERS[kind](entry, disruptions)
            except InputError:
                raise
            except ValueError as error:
                raise entry.fault(None, str(error)) from None
    return disruptions.problem()


def _read_delay(entry: Entry, disruptions: Disruptions) -> None:
    minutes = entry.take("delay_minutes", fields.minutes)
    disruptions.delay(_take_flight(entry, disruptions), minutes)


def _read_cancellation(entry: Entry, disruptions: Disruptions) -> None:
    disruptions.cancel(_take_flight(entry, disruptions))


def _read_outage(entry: Entry, disruptions: Disruptions) -> None:
    aircraft = entry.take("aircraft", disruptions.aircraft.find)
    disruptions.ground(aircraft, *_take_period(entry, disruptions, None))


def _read_capacity(entry: Entry, disruptions: Disruptions) -> None:
    airport = entry.take("airport", disruptions.airports.find)
    cuts = {side: entry.take(side, fields.limit) for side in Limits._fields if entry.row[side]}
    disruptions.limit(airport, *_take_period(entry, disruptions, airport), cuts)


def _take_flight(entry: Entry, disruptions: Disruptions) -> Key:
    day = entry.get("date", times.day, None)
    key = entry.take("flight", partial(disruptions.names.directory.find, day=day))
    entry.check()
    return key


def _take_period(
    entry: Entry, disruptions: Disruptions, airport: str | None
) -> tuple[int | None, int | None]:
    def time(text: str) -> int:
        return disruptions.names.zones.time(times.stamp(text), airport)

    period = entry.get("start", time, None), entry.get("end", time, None)
    entry.check()
    return period


_READERS = {
    "delay": _read_delay,
    "cancel": _read_cancellation,
    "ground": _read_outage,
    "capacity": _read_capacity,
}
