"""The challenge's rules, as the limits on aircraft and incidents that they come down to."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from domains.air.problem.entities import DAY, Aircraft, DateBan
from domains.air.problem.facts import Cancellation, Delay, Fact
from domains.air.problem.problem import Problem


def with_copies_allowed(facts: Sequence[Fact]) -> list[Fact]:
    """The challenge lets a created flight copy one that its files delay or cancel."""
    return [
        replace(fact, allows_copy=True) if isinstance(fact, Delay | Cancellation) else fact
        for fact in facts
    ]


def under_challenge_rules(problem: Problem) -> Problem:
    """The problem narrowed so that each of its valid plans passes the official checker too."""
    return replace(
        problem,
        prices=replace(problem.prices, downgrades_by_number=True),
        aircraft={name: _restricted(problem, own) for name, own in problem.aircraft.items()},
        facts=list(map(_exact, problem.facts)),
        replays_past=False,
        allows_ferries=False,
    )


def _exact(fact: Fact) -> Fact:
    return replace(fact, is_exact=True) if isinstance(fact, Delay) else fact


def _restricted(problem: Problem, aircraft: Aircraft) -> Aircraft:
    return aircraft._replace(
        date_bans=tuple(_date_bans(problem, aircraft)),
        may_start_in_transit=False,
        longest_first_flight=min(
            (due.flying_minutes for due in aircraft.maintenance), default=None
        ),
    )


def _date_bans(problem: Problem, aircraft: Aircraft) -> Iterator[DateBan]:
    """An outage takes its whole dates. No flight of an earlier date follows a maintenance."""
    for start, end in problem.outages.get(aircraft.id, ()):
        yield DateBan(start // DAY, start, None)
        yield DateBan(end // DAY, None, end)
    for due in aircraft.maintenance:
        days = {key.day for key in problem.flights if key.day < due.start // DAY}
        yield from (DateBan(day, due.start, None) for day in sorted(days))
