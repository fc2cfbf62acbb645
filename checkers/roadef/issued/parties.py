"""A plan's lines name bookings, but an issued plan may have split a booking into parties."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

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
        self._problem, self._flights, self._parties = problem, flights, parties
        self._left = {party.id: party.passengers for party in parties}

    def deal(self, lines: Sequence[Line]) -> Iterator[Line]:
        """First those who travel as issued, and then the others from the earliest."""
        changed = []
        for line in lines:
            same = [party for party in self._parties if party.legs == line.legs]
            dealt = list(self._give(line, same))
            yield from dealt
            if (left := line.passengers - sum(part.passengers for part in dealt)) or not dealt:
                changed.append(line._replace(passengers=left))
        for line in sorted(changed, key=self._order):
            parties = sorted(self._parties, key=lambda party: self._misfit(party, line))
            dealt = list(self._give(line, parties))
            yield from dealt
            if (left := line.passengers - sum(part.passengers for part in dealt)) or not dealt:
                yield line._replace(passengers=left)

    def _give(self, line: Line, parties: Sequence[Itinerary]) -> Iterator[Line]:
        wanted = line.passengers
        for party in parties:
            if (count := min(wanted, self._left[party.id])) > 0:
                wanted -= count
                self._left[party.id] -= count
                yield line._replace(id=party.id, passengers=count)

    def _order(self, line: Line) -> tuple[object, ...]:
        first = self._flights.get(line.legs[0].key) if line.legs else None
        return first is None, first.departure if first else 0, line.legs

    def _misfit(self, party: Itinerary, line: Line) -> tuple[int, ...]:
        """The line should go on from what the party has boarded, and leave no earlier than it."""
        planned = [self._problem.flights[leg.key] for leg in party.legs]
        taken = [self._flights[leg.key] for leg in line.legs if leg.key in self._flights]
        fixed = self._problem.boarded(party)
        return (
            line.legs[: len(fixed)] != fixed,
            -len(fixed),
            bool(taken) and taken[0].departure < planned[0].departure,
            bool(taken) and taken[-1].destination != planned[-1].destination,
            planned[-1].arrival,
        )
