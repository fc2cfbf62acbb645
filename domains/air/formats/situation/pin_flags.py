"""Reading --pin and --protect. A ValueError says how to write one."""

import re
from datetime import timedelta

from domains.air.formats import times, values
from domains.air.formats.situation.absences import crew_register
from domains.air.problem.entities import DAY, Key
from domains.air.problem.facts import Pin
from domains.air.problem.problem import Problem
from domains.air.problem.zones import moment_of
from recovery.text.times import Stamp

FORMS = (
    'Write it as "AF1=10:30", "AF1,aircraft=F-GKXA", "AF1,crew=C7", "AF1,cancelled" or "AF1,flown".'
)
_CREW = re.compile(r",\s*crew\s*=(?=\s*[^\s,])", re.IGNORECASE)
_CREATED = re.compile(r"NEW\d+", re.IGNORECASE)
_decision = values.choice(
    {word: word for word in ("aircraft", "crew", "cancelled", "flown")}, canceled="cancelled"
)


def read_pin(problem: Problem, text: str) -> Pin:
    others, *crewed = _CREW.split(text)
    if crewed[1:]:
        raise ValueError("it names several crews. Give each a pin of its own.")
    crew, rest = split_crew(problem, crewed[0]) if crewed else (None, "")
    head, *parts = (others + rest).split(",")
    name, equals, time = map(str.strip, head.partition("="))
    key = _find(problem, name)
    pairs = [part.partition("=") for part in parts]
    decisions = {_decision(word.strip()): value.strip() for word, _, value in pairs}
    if not (equals or decisions or crew):
        raise ValueError(f"it decides nothing. {FORMS}")
    is_odd = any(bool(value) != (word == "aircraft") for word, value in decisions.items())
    if is_odd or len(decisions) < len(parts) or "crew" in decisions or rest.startswith("="):
        raise ValueError(f"it cannot be read. {FORMS}")
    if "cancelled" in decisions and crew:
        raise ValueError("a cancelled flight has no crew. Keep one decision.")
    if "cancelled" in decisions and (equals or len(decisions) > 1):
        raise ValueError("a cancelled flight has no time and no aircraft. Keep one decision.")
    tail, flight = decisions.get("aircraft"), problem.known_flights[key]
    return Pin(
        f'--pin "{text}"',
        key,
        is_flown="cancelled" not in decisions,
        departure=time_near(problem, flight.departure, flight.origin, time) if equals else None,
        aircraft=tail and values.Register("aircraft", problem.aircraft).find(tail),
        crew=crew,
    )


def split_crew(problem: Problem, text: str) -> tuple[str, str]:
    """The crew that a text begins with, and the rest from its , or =. A name may hold a comma."""
    crews = crew_register(problem)
    ends = [mark.start() for mark in re.finditer(r"[,=]|\Z", text)]
    end = next(
        (end for end in reversed(ends[: values.LONGEST_NAME]) if text[:end] in crews), ends[0]
    )
    return crews.find(text[:end].strip()), text[end:]


def read_protection(problem: Problem, text: str) -> Pin:
    names = problem.names
    if len(labels := text.split(">")) != 2:
        raise ValueError('it needs two flights. Write it as "AF1>AF2".')
    feeder, onward = (problem.known_flights[_find(problem, label.strip())] for label in labels)
    if feeder.destination != onward.origin:
        raise ValueError(
            f"{names.directory.label(feeder.key)} lands at {feeder.destination}, but "
            f"{names.directory.label(onward.key)} leaves from {onward.origin}. "
            "Name flights that connect."
        )
    return Pin(f'--protect "{text}"', onward.key, feeder=feeder.key)


def _find(problem: Problem, name: str) -> Key:
    names = problem.names
    if _CREATED.fullmatch(name) and not problem.issued and not names.directory.matches(name):
        raise ValueError(
            f"the schedule has no {name}. To pin a flight that a plan has created, "
            "issue that plan: give both --start-from and --now."
        )
    return names.directory.find(name)


def time_near(problem: Problem, due: int, airport: str, text: str) -> int:
    return stamp_near(problem, due, airport, times.stamp(text))


def stamp_near(problem: Problem, due: int, airport: str, stamp: Stamp) -> int:
    """A time with no date is on the day of `due`, unless that makes it over half a day early."""
    zones = problem.names.zones
    zone = stamp.zone or zones.implied(airport)
    day = moment_of(due, zone or zones.shown_in(airport)).date()
    if zones.time(stamp, airport, day) < due - DAY // 2:
        day += timedelta(days=1)
    return zones.time(stamp, airport, day)
