"""Legal rosters for any schedule.

Rotations are cut into blocks, which end at a base or for the night. In order of departure, each
block goes to a crew that is on duty at its airport, else to one that has rested, else to a new one.

Each flight gets two pilots of one family, and a cabin crew of three. At a base, 30% are free to
change aircraft. Each duty keeps a drawn margin of 5 minutes to 4 hours. Rosters have no deadheads,
and are not optimised.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import tzinfo
from random import Random
from typing import NamedTuple

from domains.air.generator.reserves import with_reserves
from domains.air.problem.crews.duties import CrewLeg, Duty, Logbook
from domains.air.problem.crews.entities import Assignment, Crew, Crewing, Work
from domains.air.problem.crews.rules import CrewRules
from domains.air.problem.entities import Flight
from domains.air.problem.problem import Problem

HOUR = 60
MARGINS = (5, 10, 20, 30, 60, 90, 150, 240)
"""Each duty keeps one of these clear of its longest duty period."""
BLOCK_MARGIN = 30
"""The margin to the longest duty period, where a crew must be relieved away from the bases."""
SPARE_FLYING, SPARE_CONNECTION = 15, 10
SPARE_RESTS = (30, 60, 120, 240)
LONGEST_WAIT = 4 * HOUR
CHANGE_SHARE = 0.3
"""The share of the crews landing at a base that take another aircraft, if one leaves in time."""
DUTY_BEFORE, FLYING_BEFORE = 9 * HOUR, 5 * HOUR
"""What has brought a crew to the airport where it begins, away from its base."""


class Rank(NamedTuple):
    """One kind of crew, of which every flight needs one."""

    name: str
    letter: str
    """The first letter of its crews' names."""
    persons: int
    is_type_rated: bool
    """Whether a crew flies only one family of aircraft."""


RANKS = Rank("pilots", "P", 2, is_type_rated=True), Rank("cabin", "C", 3, is_type_rated=False)


class _Block(NamedTuple):
    """Legs of one aircraft that one crew flies in a row."""

    legs: tuple[CrewLeg, ...]
    base: str
    """The base of a crew that is hired for it: the next base that the aircraft is at."""

    @property
    def first(self) -> Flight:
        return self.legs[0].flight


@dataclass(eq=False)
class _Line:
    """A roster in the making."""

    logbook: Logbook
    """The crew's logbook, which has no roster and only measures."""
    duties: list[Duty] = field(default_factory=list)
    margin: int = 0
    """What its last duty keeps clear of the longest duty period."""
    rested: int = 0
    is_kept: bool = False
    """Whether it waits for its aircraft's next block."""

    @property
    def last(self) -> Flight:
        return self.duties[-1].legs[-1].flight


def draw_crews(
    rng: Random,
    problem: Problem,
    rules: CrewRules,
    zones: Mapping[str, tzinfo],
    bases: Sequence[str],
    ranks: Sequence[Rank] = RANKS,
) -> Crewing:
    """One crew of each rank for every flight of the airline's own, and reserves at the bases.

    The rosters break no limit, unless a single flight does.
    """
    needs = {rank.name: 1 for rank in ranks}
    models = dict.fromkeys(own.model for own in problem.aircraft.values() if not own.is_surface)
    blank = Crewing({}, {}, rules, zones, dict.fromkeys(models, needs))
    chains = [list(_blocks(blank, flights, bases)) for flights in _rotations(problem)]
    crews, rosters = {}, {}
    for rank in ranks:
        for crew, duties in _Rosterer(rng, problem, blank, bases, rank).crews(chains):
            crews[crew.id] = crew
            rosters[crew.id] = tuple(Assignment(f.key) for duty in duties for f in duty.operated)
    return with_reserves(replace(blank, crews=crews, rosters=rosters), problem.flights)


def busiest_airports(problem: Problem, count: int) -> list[str]:
    departures = Counter(flight.origin for flights in _rotations(problem) for flight in flights)
    return [airport for airport, _ in departures.most_common(count)]


def _rotations(problem: Problem) -> Iterator[list[Flight]]:
    """The flights that need a crew."""
    for name, flights in problem.rotations.items():
        if not problem.aircraft[name].is_surface:
            yield [flight for flight in flights if not problem.terms(flight.key).is_assumed]


def _blocks(blank: Crewing, flights: Sequence[Flight], bases: Sequence[str]) -> Iterator[_Block]:
    logbook, start = Logbook(blank, Crew("", bases[0]), {}), 0
    while ahead := flights[start:]:
        duty = _new_duty(blank.rules, (CrewLeg(ahead[0], False),))
        for flight in ahead[1:]:
            longer = _prolonged(logbook, duty, (CrewLeg(flight, False),), BLOCK_MARGIN)
            if flight.origin in bases or longer is None:
                break
            duty = longer
        stops = (code for flight in ahead for code in (flight.origin, flight.destination))
        yield _Block(duty.legs, next((code for code in stops if code in bases), bases[0]))
        start += len(duty.legs)


def _new_duty(rules: CrewRules, legs: tuple[CrewLeg, ...]) -> Duty:
    return Duty(legs[0].flight.origin, legs[0].flight.departure - rules.report, legs)


def _prolonged(logbook: Logbook, duty: Duty, legs: tuple[CrewLeg, ...], margin: int) -> Duty | None:
    """The duty with these legs too. None if it misses them, waits too long or lacks the margin."""
    before, flight = duty.legs[-1].flight, legs[0].flight
    least = logbook.rules.least_connection(before, flight)
    least += SPARE_CONNECTION * (before.aircraft != flight.aircraft)
    wait = flight.departure - before.arrival
    if before.destination != flight.origin or not least <= wait <= LONGEST_WAIT:
        return None
    longer = duty._replace(legs=duty.legs + legs)
    work, band, sectors = logbook.work(longer), logbook.band(longer), len(longer.legs)
    fits = (
        work.duty_period + margin <= band.duty_period(sectors)
        and work.flying + SPARE_FLYING <= band.flying
        and work.duty <= logbook.rules.longest_duty
        and sectors <= logbook.rules.sectors
    )
    return longer if fits else None


def _keeps_totals(logbook: Logbook, duties: Sequence[Duty]) -> bool:
    """Whether the last of the duties does, if each earlier one within the period counts in full."""
    works = [*logbook.crew.history, *map(logbook.work, duties)]
    return all(
        sum(getattr(work, measure) for work in works if work.end > works[-1].start - period)
        <= limit
        for measure, period, limit in logbook.rules.totals
    )


class _Rosterer:
    """Makes the crews of one rank."""

    def __init__(
        self, rng: Random, problem: Problem, blank: Crewing, bases: Sequence[str], rank: Rank
    ) -> None:
        self._rng, self._blank, self._bases, self._rank = rng, blank, bases, rank
        self._fleet, self._rules = problem.aircraft, blank.rules
        self._begins = min(flight.departure for flight in problem.flights.values())
        self._ends = max(flight.arrival for flight in problem.flights.values())
        self._lines: list[_Line] = []
        self._present = defaultdict[tuple[str, frozenset[str]], list[_Line]](list)
        """The lines at each airport, by types, in the order in which they were sent there."""

    def crews(self, chains: Sequence[Sequence[_Block]]) -> Iterator[tuple[Crew, list[Duty]]]:
        """The crews with their duties. `chains` has each aircraft's blocks, in order."""
        blocks = [(block, own[n + 1 : n + 2]) for own in chains for n, block in enumerate(own)]
        for block, onward in sorted(blocks, key=lambda pair: pair[0].first.departure):
            line = self._taker(block)
            airport = line.last.destination
            self._present[airport, line.logbook.crew.types].append(line)
            line.rested = line.logbook.rested_at(line.duties[-1]) + self._rng.choice(SPARE_RESTS)
            changes = airport in self._bases and self._rng.random() < CHANGE_SHARE
            line.is_kept = not changes and any(self._going_on(line, own) for own in onward)
        for line in self._lines:
            crew = line.logbook.crew
            if line.last.destination != crew.base:
                crew = crew._replace(next_report=max(line.rested, self._ends))
            yield crew, line.duties

    def _taker(self, block: _Block) -> _Line:
        """The line that has been given the block."""
        aircraft = self._fleet[block.first.aircraft or ""]
        types = frozenset([aircraft.family] * self._rank.is_type_rated)
        present = self._present[block.first.origin, types]
        if line := self._on_duty(present, block) or self._rested(present, block):
            present.remove(line)
            return line
        line = _Line(Logbook(self._blank, self._hired(block, types), {}))
        self._lines.append(line)
        return self._reporting(line, block)

    def _on_duty(self, present: Sequence[_Line], block: _Block) -> _Line | None:
        """The crew that is kept for it; else one that changes aircraft; else the one that came."""
        tail, since = block.first.aircraft, block.first.departure - LONGEST_WAIT
        waiting = (own for own in present if own.last.arrival >= since)
        free = [own for own in waiting if not own.is_kept or own.last.aircraft == tail]
        for line in sorted(free, key=lambda own: (not own.is_kept, own.last.aircraft == tail)):
            if duty := self._going_on(line, block):
                line.duties[-1] = duty
                return line
        return None

    def _rested(self, present: Sequence[_Line], block: _Block) -> _Line | None:
        """Gives the block to a rested crew, first to one that it takes home."""
        duty = _new_duty(self._rules, block.legs)
        rested = (line for line in present if line.rested <= duty.report)
        for line in sorted(rested, key=lambda own: own.logbook.crew.base != duty.destination):
            if _keeps_totals(line.logbook, [*line.duties, duty]):
                return self._reporting(line, block)
        return None

    def _going_on(self, line: _Line, block: _Block) -> Duty | None:
        duty = _prolonged(line.logbook, line.duties[-1], block.legs, line.margin)
        return duty if duty and _keeps_totals(line.logbook, [*line.duties[:-1], duty]) else None

    def _reporting(self, line: _Line, block: _Block) -> _Line:
        line.duties.append(_new_duty(self._rules, block.legs))
        line.margin = self._rng.choice(MARGINS)
        return line

    def _hired(self, block: _Block, types: frozenset[str]) -> Crew:
        rank, rules = self._rank, self._rules
        crew = Crew(f"{rank.letter}{len(self._lines) + 1}", block.base, rank.name, types)
        crew = crew._replace(persons=rank.persons)
        if block.first.origin == block.base:
            return crew
        rest = rules.least_rest(DUTY_BEFORE, is_at_base=False) + self._rng.choice(SPARE_RESTS)
        end = min(block.first.departure - rest, self._begins) - rules.report
        before = Work(end - DUTY_BEFORE, end, DUTY_BEFORE, DUTY_BEFORE, FLYING_BEFORE)
        return crew._replace(history=(before,))
