"""Whether a plan that the feed has led to is worth the controller's attention."""

from collections.abc import Sequence
from functools import partial

from recovery.plugins import Instance
from recovery.plugins.hooks import loaded
from recovery.server.cached_store import CachedStore
from recovery.server.desk.answers import Proposal
from recovery.solving.clock import Clock
from recovery.solving.driver import run_method
from recovery.solving.result import Result
from recovery.solving.settings import Settings
from recovery.storage.shifts import Shift, ShiftRun, Shifts

KEEPING_SECONDS = 10


def weigh(store: CachedStore, run: int) -> None:
    """Records what keeping the issued orders would cost. It follows the run, to delay no plan."""
    kept_cost = store.run(run).cost
    if kept_cost is not None and changes_orders(store, run):
        with store.applied(store.case(run)) as instance:
            kept_cost = result.cost if (result := kept(instance)) else None
    Shifts(store).weigh(run, kept_cost)


def changes_orders(store: CachedStore, run: int) -> bool:
    orders = (store.summary(run) or {}).get("orders")
    return orders is None or any(order["state"] != "standing" for order in orders)


def proposal_among(shift: Shift, runs: Sequence[ShiftRun], least_gain: float) -> Proposal | None:
    """The feed's latest plan, if the issued orders cannot be kept or it gains enough over them."""
    run = next((run for run in runs if run.is_weighed), None)
    if run is None or run.round != shift.round or run.cost is None:
        return None
    if run.kept_cost is None:
        return Proposal(run=run.id, gain=None)
    gain = run.kept_cost - run.cost
    return Proposal(run=run.id, gain=gain) if gain > 0 and gain >= least_gain else None


def kept(instance: Instance) -> Result | None:
    """The issued orders with the new delays, checked. It has no plan if they cannot be kept."""
    if (keeper := instance.domain.keeper) is None:
        return None
    settings, clock = Settings(KEEPING_SECONDS, workers=1, start_from=instance.issued), Clock()
    clock.deadline, clock.writes_files = KEEPING_SECONDS, False
    return run_method(instance, settings, clock, stand_in=partial(loaded(keeper), instance))
