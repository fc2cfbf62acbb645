"""The cheapest holds for a plan's paths and orders, by a linear program over the priced events."""

import numpy as np
from numpy.typing import NDArray

from domains.rail.engine.loading import cost_of, load, reload
from domains.rail.engine.schedule import Schedule, plan_of
from domains.rail.methods.holding.slacks import Slacks
from domains.rail.model.graph import NEVER, NONE, Graph, Plan
from recovery.arrays import Floats, Integers
from recovery.milp.building import Builder
from recovery.milp.highs import Highs

LONGEST_HOLD = 900
OFF_TIMETABLE = 1e-4
"""The price of a second away from the due time, which only breaks ties."""


def unheld(graph: Graph, plan: Plan) -> tuple[Plan, float]:
    """A plan at its earliest times, and its true cost."""
    schedule = reload(graph, plan)
    return plan_of(schedule), _true_cost(graph, schedule)


def held(graph: Graph, plan: Plan, due: Integers, highs: Highs) -> tuple[Plan, float] | None:
    """A plan with its best holds, and its true cost. None if the solver has no time for that.

    No event passes the start of a cost piece. Those that it costs nothing to are put off until
    they are `due`, which has a time for each operation.
    """
    schedule = reload(graph, plan)
    slacks = Slacks(graph, schedule)
    allowed, rates = _allowances(graph, slacks)
    early = np.maximum(0, due[slacks.operations] - slacks.times)
    rows = [_arrivals(schedule, slacks, own["resource"]) for own in graph.frequencies]
    counted = np.concatenate([np.zeros(0, np.int64), *rows])
    holds = np.zeros(len(slacks.times))
    if len(counted):
        allowed[counted] = np.minimum(allowed[counted], LONGEST_HOLD)
        program = _Program(slacks, counted, rates, slacks.leeway(allowed), early)
        for frequency, row in zip(graph.frequencies, rows, strict=True):
            program.add_gaps(frequency, graph.bands, row)
        if (values := highs.solve(program.builder.build()).values) is None:
            return None
        holds[program.events] = np.round(values[: len(program.events)])
    is_priced = rates > 0
    is_priced[counted] = True
    allowed[is_priced] = holds[is_priced]
    holds = np.maximum(holds, np.minimum(early, slacks.leeway(allowed)))
    operations = graph.operations.copy()
    operations["earliest"][slacks.operations] = slacks.times + holds.astype(np.int64)
    held = load(graph._replace(operations=operations), plan)
    return held and (plan_of(held), _true_cost(graph, held))


def _true_cost(graph: Graph, schedule: Schedule) -> float:
    return cost_of(graph._replace(holds=np.zeros_like(graph.holds)), schedule)


def _allowances(graph: Graph, slacks: Slacks) -> tuple[Floats, Floats]:
    """How far each event can be put off at its present price for a second, and that price."""
    rows, times = graph.operations[slacks.operations], slacks.times
    latest, ends = rows["latest"].copy(), np.flatnonzero(slacks.following != NONE)
    np.minimum.at(latest, slacks.following[ends], rows["latest_end"][ends])
    rates, counts = np.zeros(len(times)), rows["end_piece"] - rows["first_piece"]
    for number in range(counts.max(initial=0)):
        events = np.flatnonzero(counts > number)
        pieces = graph.pieces[rows["first_piece"][events] + number]
        has_begun = pieces["start"] <= times[events]
        rates[events] += pieces["rate"] * has_begun
        latest[events] = np.minimum(latest[events], np.where(has_begun, NEVER, pieces["start"] - 1))
    return np.where(latest < NEVER - 1, latest - times, np.inf), rates


def _arrivals(schedule: Schedule, slacks: Slacks, resource: int) -> Integers:
    first, end = schedule.sequences[resource].tolist()
    events: Integers = slacks.event_of[schedule.bookings["operation"][first:end]]
    return events


class _Program:
    """The LP of the holds. Its first columns are those of `events`: in a gap, then late."""

    def __init__(
        self, slacks: Slacks, counted: Integers, rates: Floats, leeway: Floats, early: Integers
    ) -> None:
        self.builder = builder = Builder()
        self.events = events = np.concatenate([counted, np.setdiff1d(rates.nonzero()[0], counted)])
        self._times, self._column = slacks.times, np.full(len(rates), NONE)
        self._column[events] = builder.columns(len(events), cost=rates[events] + OFF_TIMETABLE)
        self._likely = slacks.times + np.minimum(early, leeway)
        holds = self._column[counted]
        builder.add(builder.rows(upper=leeway[counted]), holds)
        pushing, pushed, slack = slacks.pushes(counted, events, leeway[counted])
        rows = builder.rows(upper=slack)
        builder.add(rows, pushing)
        builder.add(rows, pushed, -1)
        rows = builder.rows(lower=early[counted])
        builder.add(rows, holds)
        builder.add(rows, builder.columns(len(counted), cost=2 * OFF_TIMETABLE))

    def add_gaps(self, frequency: np.void, bands: NDArray[np.void], arrivals: Integers) -> None:
        """Prices a frequency's long gaps. An arrival's likely time picks its threshold."""
        builder, last = self.builder, [frequency["last"]] * int(frequency["last"] != NONE)
        times = np.concatenate([last, self._times[arrivals]])
        likely = np.concatenate([last, self._likely[arrivals]])
        thresholds = np.zeros(len(times))
        for start, until, threshold in bands[frequency["first_band"] : frequency["end_band"]]:
            thresholds[(start <= likely) & (likely < until)] = threshold
        most = np.maximum(thresholds[:-1], thresholds[1:])
        rows = builder.rows(upper=np.where(most > 0, most - np.diff(times), np.inf))
        builder.add(rows, builder.columns(len(rows), cost=frequency["rate"]), -1)
        builder.add(rows, self._column[arrivals[1 - len(last) :]])
        builder.add(rows[len(last) :], self._column[arrivals[:-1]], -1)
