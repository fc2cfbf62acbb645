"""Reading --pin and --protect. A ValueError says how to write one."""

import re
from datetime import timedelta

from checkers.roadef.airline import Schedule, fields, times
from checkers.roadef.problem import DAY, Flight, Key, Pin

FORMS = 'Write it as "AF1=10:30", "AF1,aircraft=F-GKXA", "AF1,cancelled" or "AF1,flown".'
_CREATED = re.compile(r"NEW\d+", re.IGNORECASE)
_decision = fields.choice(
    {word: word for word in ("aircraft", "cancelled", "flown")}, canceled="cancelled"
)


def read_pin(schedule: Schedule, text: str) -> Pin:
    problem = schedule.problem
    head, *parts = text.split(",")
    name, equals, time = map(str.strip, head.partition("="))
    key = _find(schedule, name)
    pairs = [part.partition("=") for part in parts]
    decisions = {_decision(word.strip()): value.strip() for word, _, value in pairs}
    if not (equals or decisions):
        raise ValueError(f"it decides nothing. {FORMS}")
    is_odd = any(bool(value) != (word == "aircraft") for word, value in decisions.items())
    if is_odd or len(decisions) < len(parts):
        raise ValueError(f"it cannot be read. {FORMS}")
    if "cancelled" in decisions and (equals or len(decisions) > 1):
        raise ValueError("a cancelled flight has no time and no aircraft. Keep one decision.")
    tail = decisions.get("aircraft")
    return Pin(
        f'--pin "{text}"',
        key,
        is_flown="cancelled" not in decisions,
        departure=_departure(schedule, problem.flights[key], time) if equals else None,
        aircraft=tail and fields.Register("aircraft", problem.aircraft).find(tail),
    )


def read_protection(schedule: Schedule, text: str) -> Pin:
    problem, names = schedule
    if len(labels := text.split(">")) != 2:
        raise ValueError('it needs two flights. Write it as "AF1>AF2".')
    feeder, onward = (problem.flights[_find(schedule, label.strip())] for label in labels)
    if feeder.destination != onward.origin:
        raise ValueError(
            f"{names.label(feeder.key)} lands at {feeder.destination}, but "
            f"{names.label(onward.key)} leaves from {onward.origin}. Name flights that connect."
        )
    return Pin(f'--protect "{text}"', onward.key, feeder=feeder.key)


def _find(schedule: Schedule, name: str) -> Key:
    problem, names = schedule
    if _CREATED.fullmatch(name) and not problem.issued and not names.directory.matches(name):
        raise ValueError(
            f"the schedule has no {name}. To pin a flight that a plan has created, "
            "issue that plan: give both --start-from and --now."
        )
    return names.directory.find(name)


def _departure(schedule: Schedule, flight: Flight, text: str) -> int:
    """A time with no date is on the flight's day, unless that makes it over half a day early."""
    zones, stamp = schedule.names.zones, times.stamp(text)
    zone = stamp.zone or zones.implied(flight.origin)
    day = times.moment_of(flight.departure, zone or zones.shown_in(flight.origin)).date()
    if zones.time(stamp, flight.origin, day) < flight.departure - DAY // 2:
        day += timedelta(days=1)
    return zones.time(stamp, flight.origin, day)
