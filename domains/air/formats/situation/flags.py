"""What the flags of the command line mean. A ValueError says how to write one."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import UTC
from functools import partial

from domains.air.formats import times, values
from domains.air.formats.situation import incidents
from domains.air.formats.situation.absences import FLAGS
from domains.air.formats.situation.crew_flags import read_absence
from domains.air.formats.situation.deferrals import deferral
from domains.air.formats.situation.pin_flags import read_pin, read_protection, stamp_near, time_near
from domains.air.problem.entities import ARRIVALS, DEPARTURES, SIDES, Flight
from domains.air.problem.facts import Cancellation, Fact, Incident, Observation
from domains.air.problem.problem import Problem
from domains.air.problem.zones import minutes_of, moment_of
from recovery.text.clock import DAY, format_clock
from recovery.text.times import AROUND_THE_DAY, parse_period

ACTUAL_FORMS = 'Write it as "AF1=10:32", with ",event=arrival" or ",aircraft=F-GKXA" if need be.'

CAPACITY_FORMS = (
    'write it as "CDG,14:00-17:00,departures=2,arrivals=50%", with movements=6, per=15min or '
    'stands=10 if need be; or as "CDG,14:10-15:25,closed".'
)
DIVERT_FORMS = 'write it as "AF1=OPO", with ",10:45" for its landing or ",onward=40min" if need be.'
DEFER_FORMS = 'write it as "F-GKXA", or with the start of the maintenance, as "F-GKXA,13:30".'
SLOT_TOLERANCE = 5, 10
"""The minutes that a flight may leave before and after a calculated take-off time."""

_capacity_detail = values.choice({word: word for word in (*SIDES, "per", "stands")})
_divert_detail = values.choice({"onward": "onward"})
_defer_detail = values.choice({"maintenance": "maintenance"})
_detail = values.choice({word: word for word in ("event", "aircraft")})
_is_arrival = values.choice({"departure": False, "arrival": True})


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


def _incident(read: Callable[[Problem, str], Incident], problem: Problem, text: str) -> Incident:
    """Any incident may be marked as extraordinary."""
    head, *parts = text.split(",")
    others = [part for part in parts if part.strip().lower() != "extraordinary"]
    incident = read(problem, ",".join([head, *others]))
    return replace(incident, is_extraordinary=others != parts)


def _delay(problem: Problem, text: str) -> Incident:
    flight, _, delay = text.rpartition("=")
    if not flight:
        raise ValueError('it needs a flight and a delay. Write it as "AF1234=45min".')
    return incidents.delay(problem.names.directory.find(flight), values.duration(delay.strip()))


def _cancel(problem: Problem, text: str) -> Incident:
    return Cancellation(problem.names.directory.find(text))


def _slot(problem: Problem, text: str) -> Incident:
    name, _, when = map(str.strip, text.partition("="))
    if not when:
        raise ValueError('it needs a flight and a time. Write "AF1=10:30-10:45" or "AF1=10:35".')
    flight = problem.known_flights[problem.names.directory.find(name)]
    return incidents.slot(problem, flight.key, _slot_period(problem, flight, when))


def _slot_period(problem: Problem, flight: Flight, text: str) -> incidents.Period:
    try:
        first, last = (end and times.in_range(end) for end in parse_period(text))
    except ValueError:
        time = time_near(problem, flight.departure, flight.origin, text)
        return time - SLOT_TOLERANCE[0], time + SLOT_TOLERANCE[1]
    if first and last:
        zones = first.zone or last.zone, last.zone or first.zone
        first, last = first._replace(zone=zones[0]), last._replace(zone=zones[1])
    start = stamp_near(problem, flight.departure, flight.origin, first) if first else None
    end = stamp_near(problem, start or flight.departure, flight.origin, last) if last else None
    return start, end


def _divert(problem: Problem, text: str) -> Incident:
    head, *parts = map(str.strip, text.split(","))
    name, _, code = map(str.strip, head.partition("="))
    landings, details = _details(parts, _divert_detail, DIVERT_FORMS)
    if not code or len(landings) > 1:
        raise ValueError(DIVERT_FORMS)
    flight = problem.known_flights[problem.names.directory.find(name)]
    airport = incidents.alternate(problem, code)
    arrival = time_near(problem, flight.arrival, airport, landings[0]) if landings else None
    onward = values.duration(details["onward"]) if details else None
    return incidents.diversion(problem, flight.key, airport, arrival, onward)


def _ground(problem: Problem, text: str) -> Incident:
    name, _, period = map(str.strip, text.partition(","))
    aircraft = values.Register("aircraft", problem.aircraft).find(name)
    ends = [end for end in parse_period(period or "..") if end]
    has_zone = not ends or any(end.zone for end in ends)
    return incidents.outage(
        problem, aircraft, partial(incidents.read_period, problem, period), has_zone=has_zone
    )


def _defer(problem: Problem, text: str) -> Incident:
    name, *parts = map(str.strip, text.split(","))
    aircraft = values.Register("aircraft", problem.aircraft).find(name)
    starts, details = _details(parts, _defer_detail, DEFER_FORMS)
    if len(starts) > 1:
        raise ValueError(DEFER_FORMS)
    opens = times.stamp(starts[0]) if starts else None
    number = values.positive(details["maintenance"]) if details else None
    return deferral(problem, aircraft, opens, number)


def _capacity(problem: Problem, text: str) -> Incident:
    name, *parts = map(str.strip, text.split(","))
    airport = values.Register("airport", problem.airports).find(name)
    if "closed" in (words := [part.lower() for part in parts]):
        parts[words.index("closed") : words.index("closed") + 1] = (
            f"{DEPARTURES}=0",
            f"{ARRIVALS}=0",
        )
    periods, details = _details(parts, _capacity_detail, CAPACITY_FORMS)
    if len(periods) > 1 or not details:
        raise ValueError(CAPACITY_FORMS)
    return incidents.capacity_cut(
        problem,
        airport,
        incidents.read_period(problem, "".join(periods), airport),
        limits={side: values.limit_or_share(details[side]) for side in SIDES if side in details},
        minutes=values.period(details["per"]) if "per" in details else None,
        stands=values.limit(details["stands"]) if "stands" in details else None,
    )


def _details(
    parts: Sequence[str], word: values.Parser[str], forms: str
) -> tuple[list[str], dict[str, str]]:
    """The parts that stand alone, and the value of each word that has one. None comes twice."""
    pairs = [part.split("=", 1) for part in parts if "=" in part]
    details = {word(name.strip()): value.strip() for name, value in pairs}
    if len(details) < len(pairs):
        raise ValueError(forms)
    return [part for part in parts if "=" not in part], details


def _actual(problem: Problem, text: str) -> Fact:
    (name, _, time), *pairs = (part.partition("=") for part in text.split(","))
    details = {_detail(word.strip()): value.strip() for word, _, value in pairs}
    if not time.strip() or len(details) < len(pairs):
        raise ValueError(f"it needs a flight and one time. {ACTUAL_FORMS}")
    flight = problem.known_flights[problem.names.directory.find(name.strip())]
    is_arrival, tail = _is_arrival(details.get("event", "departure")), details.get("aircraft")
    due = (flight.arrival, flight.destination) if is_arrival else (flight.departure, flight.origin)
    aircraft = None if tail is None else values.Register("aircraft", problem.aircraft).find(tail)
    return Observation(flight.key, time_near(problem, *due, time.strip()), is_arrival, aircraft)


READERS: dict[str, Callable[[Problem, str], Fact]] = {
    "delay": partial(_incident, _delay),
    "cancel": partial(_incident, _cancel),
    "slot": partial(_incident, _slot),
    "divert": partial(_incident, _divert),
    "ground": partial(_incident, _ground),
    "defer": partial(_incident, _defer),
    "capacity": partial(_incident, _capacity),
    **{flag: partial(_incident, partial(read_absence, why)) for why, flag in FLAGS.items()},
    "actual": _actual,
    "pin": read_pin,
    "protect": read_protection,
}
