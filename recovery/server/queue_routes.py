"""Following and stopping runs. The server answers these itself, and they need no worker."""

import asyncio
from dataclasses import asdict
from typing import Annotated, Any

from fastapi import APIRouter, Query
from starlette.concurrency import run_in_threadpool

from recovery.server.answers import ListedRun, RunAnswer
from recovery.server.context import TheQueue
from recovery.server.jobs import QueuedJob
from recovery.storage import views
from recovery.storage.shifts import Shifts
from recovery.storage.store import LARGEST_ID, Conflict

router = APIRouter(tags=["runs"])

Wait = Annotated[
    float, Query(ge=0, le=3600, description="The most seconds to wait for the run to end.")
]


@router.get("/runs")
def list_runs(
    queue: TheQueue,
    instance: str | None = None,
    before: Annotated[int | None, Query(ge=1, le=LARGEST_ID)] = None,
    most: Annotated[int, Query(ge=1, le=1000)] = 100,
) -> list[ListedRun]:
    """The runs, the newest first. For the next page, give the last id as `before`."""
    jobs, entries = queue.unfinished(), queue.store.runs(most, instance, before)
    shifts = Shifts(queue.store).of_runs(entries[-1].id, entries[0].id) if entries else {}
    answers = (_answer(asdict(entry), jobs.get(entry.id)) for entry in entries)
    return [ListedRun(**dict(run), shift=shifts.get(run.id)) for run in answers]


@router.get("/runs/{run}")
async def get_run(run: int, queue: TheQueue, wait: Wait = 0) -> RunAnswer:
    """The run's progress, or its result."""
    if wait and (found := queue.unfinished().get(run)):
        await asyncio.wait([asyncio.wrap_future(found[0].done)], timeout=wait)
    found = queue.unfinished().get(run)
    return _answer(await run_in_threadpool(views.run_data, queue.store, run), found)


@router.post("/runs/{run}/stop")
async def stop_run(run: int, queue: TheQueue, wait: Wait = 0) -> RunAnswer:
    """The run ends with the best checked plan so far. A run that is over stays as it is."""
    await run_in_threadpool(queue.stop, run)
    return await get_run(run, queue, wait)


@router.delete("/runs/{run}", status_code=204)
def delete_run(run: int, queue: TheQueue) -> None:
    """The runs that started from it stay whole. A shift's issued plan cannot be deleted."""
    if run in queue.unfinished():
        raise Conflict(f"run {run}", "it is not over. Stop it first.")
    queue.store.delete_run(run)


def _answer(data: dict[str, Any], found: tuple[QueuedJob, int] | None) -> RunAnswer:
    if found:
        job, ahead = found
        status, progress = "queued" if ahead else "running", job.progress | {"runs_ahead": ahead}
        data |= {"status": status, "progress": progress, "cost": None, "result": None}
    return RunAnswer(**data)
