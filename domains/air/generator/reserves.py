"""Reserves, in proportion to the crews that work."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import product

from domains.air.problem.crews.duties import Logbook
from domains.air.problem.crews.entities import Crew, Crewing
from domains.air.problem.entities import Flight, Key

RESERVE_SHARE = 0.1
STANDBY_MINUTES = 12 * 60


def with_reserves(crewing: Crewing, flights: Mapping[Key, Flight]) -> Crewing:
    """Each day has at least one of every kind of crew that a base has. They are R1, R2 and on."""
    kinds = dict.fromkeys(map(_kind, crewing.crews.values()))
    working = defaultdict[tuple[int, Crew], set[str]](set)
    reports = defaultdict[tuple[int, str | None], list[int]](list)
    for crew in crewing.crews.values():
        for duty in Logbook(crewing, crew, flights).published:
            day = duty.legs[0].flight.key.day
            working[day, _kind(crew)].add(crew.id)
            for airport in (duty.airport, None):
                reports[day, airport].append(duty.report)
    reserves = []
    for day, kind in product(sorted({day for day, _ in working}), kinds):
        count = max(1, round(RESERVE_SHARE * len(working[day, kind])))
        periods = _standbys(reports[day, kind.base] or reports[day, None], count)
        reserves += [kind._replace(standby=period) for period in periods]
    named = {f"R{n}": crew._replace(id=f"R{n}") for n, crew in enumerate(reserves, 1)}
    return replace(crewing, crews={**crewing.crews, **named})


def _kind(crew: Crew) -> Crew:
    return Crew("", crew.base, crew.rank, crew.types, crew.persons)


def _standbys(reports: Sequence[int], count: int) -> Iterator[tuple[int, int]]:
    """Standby periods that begin on the hour, spread over the first half of the day's reports."""
    ordered = sorted(reports)
    for place in range(count):
        start = ordered[len(ordered) * (2 * place + 1) // (4 * count)] // 60 * 60
        yield start, start + STANDBY_MINUTES
