"""The last step of every method: trials that undo changes, until none is kept."""

from collections.abc import Callable, Sequence
from itertools import islice

import numpy as np

from domains.air.engine.drafts import WHEN_READY, WISH
from domains.air.engine.undoing import ROTATION, Trials, make_trials, return_to_booked
from domains.air.methods.first_plan import TIE_BREAK, change_cost_of, original_plan
from domains.air.methods.planner import Planner
from domains.air.methods.undoing.passengers import with_seats_returned
from domains.air.methods.undoing.rotations import Trial, Undoings
from domains.air.model.instance import AirInstance
from domains.air.model.plan import Plan
from recovery.kernels.compiling import compilation_off
from recovery.kernels.rng import new_rng
from recovery.solving.run import Run

TRIALS_AT_ONCE = 500
"""Between two looks at the clock."""
SECONDS_AFTER_INTERRUPT = 0.3


def undo_needless_changes(instance: AirInstance, run: Run) -> None:
    """Offers the run's best plan again, less the changes that save nothing."""
    network, clock, best = instance.network, run.clock, run.best
    hurried_end = clock.elapsed + SECONDS_AFTER_INTERRUPT

    def has_time() -> bool:
        return clock.elapsed < hurried_end if clock.interrupted else clock.remaining > 0

    if not has_time() or _is_same(best, original_plan(network)):
        return
    with compilation_off(clock):
        change_cost = change_cost_of(instance, run)
        planner = Planner.of(network, best, new_rng(run.settings.seed), change_cost)
        _undo_all(planner, has_time)
        if has_time():
            planner = with_seats_returned(planner)
            _undo_all(planner, has_time)
    if not _is_same(plan := planner.plan(), best):
        run.offer(plan, min(planner.cost, run.estimate - TIE_BREAK))


def _undo_all(planner: Planner, has_time: Callable[[], bool]) -> None:
    """One undoing may open the way for another."""
    network, schedule, desk = planner.network, planner.schedule, planner.desk
    booked = original_plan(network).bookings
    while has_time():
        undone = _undo_flights(planner, has_time)
        if not undone + return_to_booked(network, schedule, desk, booked):
            return


def _undo_flights(planner: Planner, has_time: Callable[[], bool]) -> int:
    state = planner.network, planner.schedule, planner.drafts, planner.desk
    trials, kept = Undoings(planner.network, planner.plan()).trials(), 0
    is_rerouted = np.zeros(len(planner.network.aircraft), np.bool_)
    while has_time() and (batch := list(islice(trials, TRIALS_AT_ONCE))):
        kept += make_trials(*state, _as_arrays(batch), is_rerouted, planner.change_cost)
    return kept


def _as_arrays(trials: Sequence[Trial]) -> Trials:
    rotations, wishes = [], list[tuple[int, int]]()
    for trial in trials:
        for aircraft, flights in trial.rotations.items():
            rotations.append((aircraft, len(wishes), len(wishes) + len(flights)))
            wishes += [(n, 0 if n in trial.punctual else WHEN_READY) for n in flights]
    starts = np.cumsum([0, *(len(trial.rotations) for trial in trials)])
    return Trials(starts, np.array(rotations, ROTATION), np.array(wishes, WISH))


def _is_same(one: Plan, other: Plan) -> bool:
    return _flown(one) == _flown(other) and _seated(one) == _seated(other)


def _flown(plan: Plan) -> list[tuple[int, ...]]:
    numbers = np.flatnonzero(plan.flights["aircraft"] >= 0)
    return list(zip(numbers.tolist(), plan.flights[numbers].tolist(), strict=True))


def _seated(plan: Plan) -> list[list[int]]:
    bookings = plan.bookings[plan.bookings["legs"] > 0]
    columns = (bookings[name] for name in ("group", "passengers", "flights", "cabins"))
    return sorted(np.column_stack(list(columns)).tolist())
