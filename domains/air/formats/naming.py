"""A checker's violations, with each flight under the name that it has everywhere else."""

import re
from dataclasses import replace

from domains.air.problem.names import Names
from recovery.verdict import Verdict, Violation

_FLIGHT = re.compile(r"(?P<noun>[Ff]light) (?P<name>(?:(?!light ).)+?) of (?P<date>\d[-/\d]+\d)")


def with_labels(verdict: Verdict, names: Names) -> Verdict:
    """The checkers know a flight by its number and its date."""
    return replace(verdict, violations=[_relabelled(own, names) for own in verdict.violations])


def _relabelled(violation: Violation, names: Names) -> Violation:
    def label(found: re.Match[str]) -> str | None:
        """None if the flight is not told from another leg, or from itself on another date."""
        flights = names.directory.flights
        if not (known := names.directory.matches(found["name"])):
            return found["name"]  # the plan creates it
        keys = [key for key in known if found["date"] in (names.date(key), str(flights[key].day))]
        is_subject = found[0].casefold() == next(iter(violation.who), "").casefold()
        if keys[1:] and is_subject:
            keys = [key for key in keys if flights[key].origin == violation.where]
        return names.label(keys[0]) if len(keys) == 1 else None

    def in_message(found: re.Match[str]) -> str:
        return f"{found['noun']} {own}" if (own := label(found)) else found[0]

    who = (((found := _FLIGHT.fullmatch(own)) and label(found)) or own for own in violation.who)
    return replace(violation, message=_FLIGHT.sub(in_message, violation.message), who=tuple(who))
