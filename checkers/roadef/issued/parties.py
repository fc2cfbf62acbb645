"""A plan's lines name bookings, but an issued plan may have split a booking into parties."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial

from checkers.roadef.problem import Flight, Itinerary, Key, Problem, booking_of
from checkers.roadef.solution import Line, Solution


def by_party(problem: Problem, solution: Solution) -> Solution:
    """Each line names its party. Passengers whom the issued plan cancelled are left out."""
    if problem.issued is None:
        return solution
    parties, dealt = defaultdict(list), list[Line]()
    for party in problem.itineraries.values():
        parties[booking_of(party.id)].append(party)
    lines = defaultdict(list)
    for line in _less_cancelled(solution.lines, Counter(problem.issued.cancelled)):
        lines[line.id].append(line)
    flights = {flight.key: flight for flight in solution.flights}
    for booking, own in lines.items():
        dealt += (
            _Dealer(problem, flights, parties[booking]).deal(own) if parties[booking][1:] else own
        )
    stranded = problem.issued.stranded
    unmarked = [
        line._replace(marked_cancelled=not line.legs) if line.id in stranded else line
        for line in dealt
    ]
    return replace(solution, lines=unmarked)


def _less_cancelled(lines: Sequence[Line], cancelled: Counter[int]) -> Iterator[Line]:
    for line in lines:
        if line.legs or (settled := min(line.passengers, cancelled[line.id])) <= 0:
            yield line
            continue
        cancelled[line.id] -= settled
        if line.passengers > settled:
            yield line._replace(passengers=line.passengers - settled)


class _Dealer:
    """Shares out one booking's lines among its parties, whatever the order of the file."""

    def __init__(
        self, problem: Problem, flights: Mapping[Key, Flight], parties: Sequence[Itinerary]
    ) -> None:
        self._problem, self._flights = problem, flights
        self._parties = {party.id: party for party in parties}
        self._left: dict[int, int] = {}

    def deal(self, lines: Sequence[Line]) -> list[Line]:
        """A line with a party's issued legs is that party's, unless another is then left no way."""
        dealt = self._deal(lines, keeps_issued=True)
        if any(self._breaks_rule(self._parties[line.id], line) for line in dealt):
            return self._deal(lines, keeps_issued=False)
        return dealt

    def _deal(self, lines: Sequence[Line], *, keeps_issued: bool) -> list[Line]:
        """From the earliest line on: whoever can take that one can also take the later ones."""
        parties, dealt = self._parties.values(), list[Line]()
        self._left = {party.id: party.passengers for party in parties}
        lines = sorted(lines, key=self._order)
        if keeps_issued:
            lines = self._give(
                lines, lambda line: [p for p in parties if p.legs == line.legs], dealt
            )
        surplus = self._give(
            lines, lambda line: sorted(parties, key=partial(self._misfit, line)), dealt
        )
        return dealt + surplus

    def _give(
        self, lines: Sequence[Line], takers: Callable[[Line], list[Itinerary]], dealt: list[Line]
    ) -> list[Line]:
        """Adds to `dealt`, and returns what no party has passengers left for."""
        rest = []
        for line in lines:
            wanted = line.passengers
            for party in takers(line):
                if (count := min(wanted, self._left[party.id])) > 0:
                    wanted -= count
                    self._left[party.id] -= count
                    dealt.append(line._replace(id=party.id, passengers=count))
            if wanted or not line.passengers:
                rest.append(line._replace(passengers=wanted))
        return rest

    def _taken(self, line: Line) -> list[Flight]:
        return [self._flights[leg.key] for leg in line.legs if leg.key in self._flights]

    def _order(self, line: Line) -> tuple[object, ...]:
        return not line.legs, [flight.departure for flight in self._taken(line)], line.legs

    def _breaks_rule(self, party: Itinerary, line: Line) -> bool:
        """A line goes on from what its party has boarded, and begins no earlier than issued."""
        fixed, first = self._problem.boarded(party), self._problem.flights[party.legs[0].key]
        is_early = any(flight.departure < first.departure for flight in self._taken(line))
        return is_early or line.legs[: len(fixed)] != fixed

    def _misfit(self, line: Line, party: Itinerary) -> tuple[int, ...]:
        last = self._problem.flights[party.legs[-1].key]
        return (
            self._breaks_rule(party, line),
            -len(self._problem.boarded(party)),
            any(flight.destination != last.destination for flight in self._taken(line)[-1:]),
            last.arrival,
        )
