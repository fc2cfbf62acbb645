"""The last step of every method: trials that undo changes, until none is kept."""

from collections.abc import Callable, Sequence
from itertools import islice

import numpy as np

from domains.air.engine.drafts import WHEN_READY, WISH
from domains.air.engine.undoing import ROTATION, Trials, make_trials, return_to_booked
from domains.air.methods.first_plan import TIE_BREAK, change_cost_of
from domains.air.methods.planner import Planner
from domains.air.methods.refunds import priced_network
from domains.air.methods.undoing.empty_flights import without_empty_flights
from domains.air.methods.undoing.passengers import with_seats_returned
from domains.air.methods.undoing.rotations import Trial, Undoings
from domains.air.model.instance import AirInstance
from domains.air.model.lookups import original_plan
from domains.air.model.solution import Solution
from recovery.kernels.compiling import compilation_off
from recovery.kernels.jit import Records
from recovery.kernels.rng import new_rng
from recovery.solving.run import Run

TRIALS_AT_ONCE = 500
"""The trials that are made between two looks at the clock."""
SECONDS_AFTER_INTERRUPT = 0.3


def undo_needless_changes(instance: AirInstance, run: Run) -> None:
    """Offers the run's best plan again, less the changes that save nothing.

    It goes back to the issued plan where it can, and then to the published one.
    """
    network, clock, best = priced_network(instance.network, run), run.clock, run.best
    hurried_end = clock.elapsed + SECONDS_AFTER_INTERRUPT

    def has_time() -> bool:
        return clock.elapsed < hurried_end if clock.interrupted else clock.remaining > 0

    if not has_time() or _is_same(best, original_plan(network)):
        return
    targets = [original_plan(network)]
    if instance.issued is not None:
        issued = instance.decode(instance.issued)
        targets.insert(0, issued._replace(flights=issued.flights[: len(network.flights)]))
    with compilation_off(clock):
        rng, crews = new_rng(run.settings.seed), instance.compiler.crews
        planner = Planner.of(network, best, rng, change_cost_of(run), crews)
        for target in targets:
            _undo_all(planner, target, has_time)
            if has_time():
                planner = with_seats_returned(planner, target.bookings)
                _undo_all(planner, target, has_time)
        planner = without_empty_flights(planner, has_time)
    if not _is_same(plan := planner.plan(), best):
        run.offer(plan, min(planner.cost, run.estimate - TIE_BREAK))


def _undo_all(planner: Planner, target: Solution, has_time: Callable[[], bool]) -> None:
    """Undoes changes until none can be, since one undoing may open the way for another."""
    network, schedule, _, rebooking = planner.state
    while has_time():
        undone = _undo_flights(planner, target, has_time)
        if not undone + return_to_booked(network, schedule, rebooking, target.bookings):
            return


def _undo_flights(planner: Planner, target: Solution, has_time: Callable[[], bool]) -> int:
    trials, kept = Undoings(planner.network, planner.plan(), target).trials(), 0
    is_rerouted = np.zeros(len(planner.network.aircraft), np.bool_)
    while has_time() and (batch := list(islice(trials, TRIALS_AT_ONCE))):
        arrays = _as_arrays(batch, target.flights)
        kept += make_trials(
            planner.state, planner.rosters, arrays, is_rerouted, planner.change_cost
        )
    return kept


def _as_arrays(trials: Sequence[Trial], target: Records) -> Trials:
    rotations, wishes, due = [], list[tuple[int, int]](), target["departure"].tolist()
    for trial in trials:
        for aircraft, flights in trial.rotations.items():
            rotations.append((aircraft, len(wishes), len(wishes) + len(flights)))
            wishes += [(n, max(due[n], 0) if n in trial.punctual else WHEN_READY) for n in flights]
    starts = np.cumsum([0, *(len(trial.rotations) for trial in trials)])
    return Trials(starts, np.array(rotations, ROTATION), np.array(wishes, WISH), target)


def _is_same(one: Solution, other: Solution) -> bool:
    return _flown(one) == _flown(other) and _seated(one) == _seated(other)


def _flown(plan: Solution) -> list[tuple[int, ...]]:
    numbers = np.flatnonzero(plan.flights["aircraft"] >= 0)
    return list(zip(numbers.tolist(), plan.flights[numbers].tolist(), strict=True))


def _seated(plan: Solution) -> list[list[int]]:
    bookings = plan.bookings[plan.bookings["legs"] > 0]
    columns = (bookings[name] for name in ("group", "passengers", "flights", "cabins"))
    return sorted(np.column_stack(list(columns)).tolist())
