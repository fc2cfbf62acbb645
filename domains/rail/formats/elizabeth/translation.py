"""An incident as a timetable that stands at its present.

A change of track counts 10 in the search, which is no part of the contest's cost.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from checkers.elizabeth import Incident
from domains.rail.formats.elizabeth.courses import Courses
from domains.rail.formats.elizabeth.infrastructure import DIRECTIONS, TO_REVERSE, Infrastructure
from domains.rail.formats.elizabeth.past import Past
from domains.rail.formats.elizabeth.skipping import with_skips
from domains.rail.problem.line import Frequency
from domains.rail.problem.links import TurnRound, Vehicle
from domains.rail.problem.prices import Prices
from domains.rail.problem.timetable import Timetable
from domains.rail.problem.trains import Train
from recovery.plan.costs import FREE, CostCurve, Piece

DESTINATION_DELAY = CostCurve((Piece(180, 125 / 60, 3 * 125),))
PRICES = Prices(
    FREE, DESTINATION_DELAY, 0, platform_change=10, unplanned_stop=0, early=0, instability=0
)
"""The contest's prices, and one for a change of track: with none, a search makes thousands."""
GAP_PRICE = 150 / 60
REFERENCE_STATIONS = {"PADTLL": "WB", "WCHAPXR": "EB"}
TO_GO_ON, TO_GO_ON_AT = 60, {"PADTLL": 30}
LEAST_HOLD = 30


class Translation:
    """Makes the timetable of an incident."""

    def __init__(self, incident: Incident) -> None:
        self._incident, self._past = incident, Past(incident)
        self._infrastructure = Infrastructure(incident, self._past)
        self.courses = Courses(incident, self._past, self._infrastructure)
        self._planned = {pair for own in incident.line.duties.values() for pair in pairwise(own)}

    def timetable(self) -> Timetable:
        line, trains, turns = self._incident.line, list[Train](), list[TurnRound]()
        for names in line.duties.values():
            trains += (unit := list(self._trains(names)))
            turns += (self.turn_round(*pair) for pair in pairwise(unit))
        return Timetable(
            title=None,
            line=self._infrastructure.line,
            prices=PRICES,
            notice=0,
            least_hold=LEAST_HOLD,
            trains=tuple(trains),
            turn_rounds=tuple(turns),
            connections=(),
            spares=tuple(Vehicle(name, node, None, 0) for name, node in line.reserves.items()),
            frequencies=tuple(self._frequencies(trains)),
            now=self._incident.now,
        )

    def turn_round(self, first: Train, second: Train) -> TurnRound:
        end, start = first.calls[-1], second.calls[0]
        reverses = (
            end.direction != start.direction or first.calls[-2].place is second.calls[1].place
        )
        least = TO_REVERSE if reverses else TO_GO_ON_AT.get(end.place.name, TO_GO_ON)
        if (first.name, second.name) in self._planned:
            least = min(least, start.end.planned - end.start.planned)
        return TurnRound(first, second, least, not start.is_covered)

    def _trains(self, names: Sequence[str]) -> Iterator[Train]:
        before = None
        for name, following in zip(names, [*names[1:], None], strict=True):
            is_followed = following is not None and not self._past.has_started(following)
            train = self.courses.train(name, before, is_followed)
            yield with_skips(self._incident, self.courses, train)
            before = train if is_followed else None

    def _frequencies(self, trains: Iterable[Train]) -> Iterator[Frequency]:
        courses, places = self._incident.line.courses, self._infrastructure.line.places
        for node in (node for node in REFERENCE_STATIONS if node in places):
            way, place = REFERENCE_STATIONS[node], places[node]
            served = (t for t in trains if courses[t.name][:2] == (way, True))
            calls = (call for train in served for call in train.calls[1:] if call.place is place)
            past = (
                call.start.happened for call in calls if call.start.is_past and not call.is_pass
            )
            bands = tuple(self._incident.line.thresholds)
            yield Frequency(place, DIRECTIONS[way], GAP_PRICE, bands, max(past, default=None))


def still_to_run(timetable: Timetable) -> Timetable:
    """The courses that have not ended, or whose units stand where they did."""
    part = timetable.with_trains(t for t in timetable.trains if t.calls[-1].is_booked)
    turns = tuple(turn for turn in part.turn_rounds if not turn.shunted)
    return replace(part, turn_rounds=turns)
