"""What the flags of the command line mean. A ValueError says how to write one."""

from collections.abc import Callable
from datetime import UTC, timedelta

from domains.air.formats import fields, incidents, times
from domains.air.formats.pin_flags import read_pin, read_protection, time_near
from domains.air.problem.entities import Limits
from domains.air.problem.facts import Cancellation, Fact, Observation
from domains.air.problem.problem import Problem
from domains.air.problem.zones import minutes_of, moment_of, resolved
from recovery.text.clock import DAY, format_clock
from recovery.text.times import AROUND_THE_DAY, parse_period

ACTUAL_FORMS = 'Write it as "AF1=10:32", with ",event=arrival" or ",aircraft=F-GKXA" if need be.'

_side = fields.choice({side: side for side in Limits._fields})
_detail = fields.choice({word: word for word in ("event", "aircraft")})
_is_arrival = fields.choice({"departure": False, "arrival": True})


def read_present(problem: Problem, text: str) -> int:
    """A time with no date is on the window's first day."""
    names, stamp = problem.names, times.stamp(text)
    opening = moment_of(problem.opening, stamp.zone or names.zones.implied(None) or UTC)
    if (now := names.zones.time(stamp, None, opening.date())) >= problem.end:
        raise ValueError(f"the window ends at {names.stamp(problem.end)}. Give an earlier time.")
    opens = f"the window opens at {names.stamp(problem.opening)}"
    if now < minutes_of(opening.replace(hour=0, minute=0)) - AROUND_THE_DAY // 60:
        raise ValueError(f"it is outside the schedule's day: {opens}. Correct the date.")
    last_arrival = max((flight.arrival for flight in problem.flights.values()), default=0)
    if not stamp.day and now < min(problem.opening, last_arrival - DAY // 60):
        fix = f"If it is after midnight, write {format_clock(stamp.seconds)}+1; if not, its date."
        raise ValueError(f"{opens}, which is later. {fix}")
    return now


def _delay(problem: Problem, text: str) -> Fact:
    flight, _, delay = text.rpartition("=")
    if not flight:
        raise ValueError('it needs a flight and a delay. Write it as "AF1234=45min".')
    return incidents.delay(problem.names.directory.find(flight), fields.duration(delay.strip()))


def _cancel(problem: Problem, text: str) -> Fact:
    return Cancellation(problem.names.directory.find(text))


def _ground(problem: Problem, text: str) -> Fact:
    name, _, period = map(str.strip, text.partition(","))
    aircraft = fields.Register("aircraft", problem.aircraft).find(name)
    return incidents.outage(problem, aircraft, _period(problem, period, None))


def _capacity(problem: Problem, text: str) -> Fact:
    name, *parts = map(str.strip, text.split(","))
    airport = fields.Register("airport", problem.airports).find(name)
    periods = [part for part in parts if "=" not in part]
    pairs = [part.split("=", 1) for part in parts if "=" in part]
    limits = {_side(side): fields.count(count.strip()) for side, count in pairs}
    if len(periods) > 1 or len(limits) != len(pairs) or not limits:
        raise ValueError('write it as "CDG,14:00-17:00,departures=2,arrivals=4"; 0 closes.')
    return incidents.capacity_cut(
        problem, airport, _period(problem, "".join(periods), airport), limits
    )


def _actual(problem: Problem, text: str) -> Fact:
    (name, _, time), *pairs = (part.partition("=") for part in text.split(","))
    details = {_detail(word.strip()): value.strip() for word, _, value in pairs}
    if not time.strip() or len(details) < len(pairs):
        raise ValueError(f"it needs a flight and one time. {ACTUAL_FORMS}")
    flight = problem.known_flights[problem.names.directory.find(name.strip())]
    is_arrival, tail = _is_arrival(details.get("event", "departure")), details.get("aircraft")
    due = (flight.arrival, flight.destination) if is_arrival else (flight.departure, flight.origin)
    aircraft = None if tail is None else fields.Register("aircraft", problem.aircraft).find(tail)
    return Observation(flight.key, time_near(problem, *due, time.strip()), is_arrival, aircraft)


def _period(problem: Problem, text: str, airport: str | None) -> incidents.Period:
    """A time with no date is on the window's first day. Such an end follows the start."""
    first, last = (end and times.in_range(end) for end in parse_period(text or ".."))
    zones = problem.names.zones
    zone = (first and first.zone) or (last and last.zone) or zones.implied(airport)
    opening = moment_of(problem.opening, zone or zones.shown_in(airport))
    start = resolved(first, zone, opening.date()) if first else opening
    day = (first and first.day) or opening.date()
    end = last and resolved(last, zone, day)
    while last and end and not last.day and last.seconds < DAY and end < start:
        day += timedelta(days=1)
        end = resolved(last, zone, day)
    if end and end <= opening:
        opens = problem.names.stamp(problem.opening, airport)
        raise ValueError(f"it is over before the window opens at {opens}. Give its date.")
    return minutes_of(start) if first else None, minutes_of(end) if end else None


READERS: dict[str, Callable[[Problem, str], Fact]] = {
    "delay": _delay,
    "cancel": _cancel,
    "ground": _ground,
    "capacity": _capacity,
    "actual": _actual,
    "pin": read_pin,
    "protect": read_protection,
}
