"""Making the incidents that a table's row or a flag describes. A ValueError says what is wrong."""

from collections.abc import Callable, Mapping
from datetime import timedelta

from domains.air.formats import times, values
from domains.air.formats.airline.airports import usual_airport
from domains.air.formats.gazetteer import place_of
from domains.air.formats.situation.whereabouts import local_airport
from domains.air.problem.distances import great_circle_km, likely_minutes
from domains.air.problem.entities import DAY, SIDES, Key
from domains.air.problem.facts import CapacityCut, Delay, Diversion, Outage, Share, Slot
from domains.air.problem.limits import MAX_CUT_PERIODS, MAX_DAYS
from domains.air.problem.problem import Problem
from domains.air.problem.zones import MINUTE, minutes_of, moment_of, resolved
from recovery.text.errors import suggest
from recovery.text.times import parse_period
from recovery.text.values import unquoted

Period = tuple[int | None, int | None]
"""A start and an end. None stands for that end of the window."""


def read_period(problem: Problem, text: str, airport: str | None, lead: int = 0) -> Period:
    """A time with no date is on the window's first day. Such an end follows the start.

    It may be over less than `lead` minutes before the window opens.
    """
    first, last = (end and times.in_range(end) for end in parse_period(text or ".."))
    zones = problem.names.zones
    zone = (first and first.zone) or (last and last.zone) or zones.implied(airport)
    opening = moment_of(problem.opening, zone or zones.shown_in(airport))
    start = resolved(first, zone, opening.date()) if first else opening
    day = (first and first.day) or opening.date()
    end = last and resolved(last, zone, day)
    while last and end and not last.day and last.seconds < 60 * DAY and end < start:
        day += timedelta(days=1)
        end = resolved(last, zone, day)
    if end and end + lead * MINUTE <= opening:
        opens = problem.names.stamp(problem.opening, airport)
        raise ValueError(f"it is over before the window opens at {opens}. Give its date.")
    return minutes_of(start) if first else None, minutes_of(end) if end else None


def delay(key: Key, minutes: int) -> Delay:
    if minutes > MAX_DAYS * DAY:
        raise ValueError(f"the delay is over {MAX_DAYS} days. Cancel the flight instead.")
    return Delay(key, minutes)


def slot(problem: Problem, key: Key, period: Period) -> Slot:
    """A flight's slot. None in the period leaves that end open."""
    _require_own_flight(problem, key)
    earliest, latest = period
    if not (earliest or latest):
        raise ValueError("it has no time. Give the earliest departure, the latest or both.")
    if earliest and latest and latest < earliest:
        raise ValueError("it ends before it starts. Correct one of the two times.")
    planned = problem.known_flights[key].departure
    if any(abs(time - planned) > MAX_DAYS * DAY for time in period if time):
        raise ValueError(f"it is over {MAX_DAYS} days from the flight. Correct its date.")
    return Slot(key, earliest, latest)


def alternate(problem: Problem, text: str) -> str:
    """The airport to which a flight diverts, which the schedule need not have."""
    known = values.Register("airport", problem.airports)
    text = unquoted(text, known)
    return known.add(text.upper() if place_of(text) else text)


def diversion(
    problem: Problem, key: Key, airport: str, arrival: int | None, onward: int | None
) -> Diversion:
    """A flight's diversion. `onward` are the minutes on to its destination, if they are given."""
    _require_own_flight(problem, key)
    destination = problem.known_flights[key].destination
    if airport == destination:
        raise ValueError(f"{airport} is the flight's destination. Name where it lands instead.")
    if arrival and arrival > problem.end:
        end = problem.names.stamp(problem.end, airport)
        raise ValueError(f"it lands after the window ends at {end}. Correct the time.")
    if onward is not None and not 0 < onward <= DAY:
        raise ValueError(f"the way onward must take from 1 to {DAY} min. Correct it.")
    route = problem.routes.get((airport, destination))
    if route and route.minutes and onward not in (None, route.minutes):
        known = f"the schedule has {route.minutes} min from {airport} to {destination}"
        raise ValueError(f"{known}. Leave the minutes onward out.")
    minutes = onward or (route and route.minutes) or _likely_onward(problem, airport, destination)
    return Diversion(key, airport, arrival, minutes)


def outage(
    problem: Problem, aircraft: str, period_at: Callable[[str | None], Period], *, has_zone: bool
) -> Outage:
    """An aircraft's outage. `period_at` reads the period on an airport's clock, if it needs one."""
    if any(map(problem.is_partners, (f.key for f in problem.rotations.get(aircraft, ())))):
        raise ValueError(f"{aircraft} is a partner's flight. Delay or cancel it instead.")
    airport = None
    if not (has_zone or problem.names.zones.implied(None)):
        airport = local_airport(problem, aircraft, lambda at: min(filter(None, period_at(at))))
    return Outage(aircraft, *within_the_day(problem, *period_at(airport)), airport)


def capacity_cut(
    problem: Problem,
    airport: str,
    period: Period,
    limits: Mapping[str, int | Share],
    minutes: int | None = None,
    stands: int | None = None,
) -> CapacityCut:
    """A cut to `limits`, by side, in each period of `minutes`. An open end is on a whole hour."""
    if not limits and stands is None:
        raise ValueError(f"it has no limit. Give {', '.join(SIDES)} or stands; 0 closes.")
    if minutes and not limits:
        raise ValueError("stands are not counted in periods. Leave the period's length out.")
    start, end = within_the_day(problem, *period)
    start, end = period[0] or start // 60 * 60, period[1] or (end // 60 + 1) * 60
    length, minutes = min(end, problem.end) - max(start, problem.day_begins), minutes or 60
    if length > MAX_CUT_PERIODS * minutes:
        many = f"it would be counted in over {MAX_CUT_PERIODS} periods"
        raise ValueError(f"{many}. Give it longer periods, or an earlier end.")
    departures, arrivals, movements = map(limits.get, SIDES)
    return CapacityCut(airport, start, end, departures, arrivals, movements, minutes, stands)


def _require_own_flight(problem: Problem, key: Key) -> None:
    if problem.is_surface(problem.known_flights[key]):
        what = problem.surface_kind(key)
        raise ValueError(f"{problem.names.label(key)} is {what}. Delay or cancel it instead.")


def _likely_onward(problem: Problem, airport: str, destination: str) -> int:
    here = (problem.airports.get(airport) or usual_airport(airport)).position
    if here and (there := problem.airports[destination].position):
        return likely_minutes(great_circle_km(here, there))
    fix = 'Give the minutes, as ",onward=40min" or in the column "onward_minutes".'
    if not here and airport not in problem.airports:
        fix += f" Or is it misspelt? {suggest(airport, problem.airports)}"
    raise ValueError(f"it is unknown how far {airport} is from {destination}. {fix}")


def within_the_day(
    problem: Problem, start: int | None, end: int | None, lead: int = 0
) -> tuple[int, int]:
    stamp, start, end = problem.names.stamp, start or problem.opening, end or problem.end
    if start >= problem.end:
        raise ValueError(
            f"it starts after the window ends at {stamp(problem.end)}. Correct its date."
        )
    if end + lead <= (begins := problem.day_begins):
        raise ValueError(f"it is over before the day begins at {stamp(begins)}. Correct its date.")
    if end <= start:
        span = f"from {stamp(start)} to {stamp(end)}"
        raise ValueError(f"it would last {span}. Give an end that is after the start.")
    return start, end
