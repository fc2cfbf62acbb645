"""The issued plan as TripUpdates, kept up to date between issues."""

import json
from pathlib import Path

from recovery.plugins import PlanData
from recovery.server.cached_store import CachedStore
from recovery.server.desk.doubts import posix_time
from recovery.server.desk.proposals import changes_orders, kept
from recovery.situation.reading import PIN_FLAGS
from recovery.storage.shifts import Shift, ShiftRun, Shifts
from recovery.storage.store import NotKept

TRIP_UPDATES = "trip-updates"


def trip_updates(store: CachedStore, key: int, form: str) -> bytes:
    """The issued decisions with the newest checked times, as of the shift's present."""
    shift, runs = Shifts(store).get(key), Shifts(store).runs(key)
    if not (issued := next((own for own in runs if own.id == shift.issued), None)):
        raise NotKept(f"shift {key}", "no plan has been issued. Issue one.")
    run, plan = _retimed(store, shift, runs) or (
        issued.id,
        store.plan(issued.id, issued.issued_alternative or 0),
    )
    with store.reopened(run) as instance:
        if TRIP_UPDATES not in instance.domain.exports:
            raise NotKept(f"shift {key}", f"{instance.domain.name} has no TripUpdates.")
        content = instance.exporter(TRIP_UPDATES, Path(f"{TRIP_UPDATES}.{form}"))(plan)
        timestamp = posix_time(instance, instance.read_now(shift.now)) if shift.now else None
    return _stamped(content, form, timestamp) if timestamp else content


def _retimed(store: CachedStore, shift: Shift, runs: list[ShiftRun]) -> tuple[int, PlanData] | None:
    """The feed's newest run in which the issued decisions can be kept, and the plan that does so.

    A pin is a decision too, so a run with one that was never issued does not count.
    """
    for run in runs:
        if run.round != shift.round or run.kept_cost is None:
            continue
        if (case := store.case(run.id)).flags.keys() & PIN_FLAGS:
            continue
        if not changes_orders(store, run.id):
            return run.id, store.plan(run.id)
        with store.applied(case) as instance:
            result = kept(instance)
        if result and result.plan:
            return run.id, result.plan
    return None


def _stamped(content: bytes, form: str, timestamp: int) -> bytes:
    from google.transit import gtfs_realtime_pb2 as rt

    if form == "json":
        data = json.loads(content)
        data["header"]["timestamp"] = str(timestamp)  # protobuf's JSON has 64 bits as text
        return f"{json.dumps(data, indent=2)}\n".encode()
    message = rt.FeedMessage.FromString(content)
    message.header.timestamp = timestamp
    return bytes(message.SerializeToString())
