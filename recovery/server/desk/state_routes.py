"""A shift's routes that the server answers itself. Every open page asks them all the time."""

from typing import Annotated, Any

from fastapi import APIRouter, Depends, Request

from recovery.server.context import TheQueue
from recovery.server.desk.answers import Listing, ShiftAnswer
from recovery.server.desk.follower import Follower
from recovery.server.desk.proposals import proposal_among
from recovery.server.desk.requests import Following
from recovery.storage.shifts import Shift, Shifts
from recovery.storage.store import Conflict

router = APIRouter(tags=["shifts"])


async def _follower(request: Request) -> Follower | None:
    follower: Follower | None = request.app.state.follower
    return follower


TheFollower = Annotated[Follower | None, Depends(_follower)]


@router.get("/shifts")
def list_shifts(queue: TheQueue) -> list[Shift]:
    """The shifts, the newest first."""
    return Shifts(queue.store).all()


@router.get("/shifts/{shift}")
def get_shift(shift: int, queue: TheQueue, follower: TheFollower) -> ShiftAnswer:
    """How a shift stands. Its list has changed if its revision has."""
    working, shifts = queue.unfinished(), Shifts(queue.store)
    own, runs = shifts.get(shift), shifts.runs(shift)
    working |= queue.unfinished()  # a run is in the database a moment before it is in the queue
    return ShiftAnswer(
        shift=own,
        runs=runs,
        working=[run.id for run in runs if run.id in working],
        feed=follower.answer() if follower else None,
        proposal=proposal_among(own, runs, follower.least_gain) if follower else None,
    )


@router.get("/shifts/{shift}/list", response_model=Listing)
def get_list(shift: int, queue: TheQueue) -> dict[str, Any]:
    """All that is in force, which is exactly what the next run solves."""
    return Shifts(queue.store).listing(shift)


@router.post("/shifts/{shift}/following", status_code=204)
def follow(shift: int, asked: Following, queue: TheQueue, follower: TheFollower) -> None:
    """Takes the server's feed into this shift and no other, or stops doing so."""
    if follower is None:
        raise Conflict("feed", "the server has none. Start it with `recover serve --follow`.")
    Shifts(queue.store).follow(shift, follows=asked.follows)
    follower.wake()


@router.delete("/shifts/{shift}", status_code=204)
def delete_shift(shift: int, queue: TheQueue) -> None:
    """Deletes a shift with all its runs."""
    shifts, where = Shifts(queue.store), f"shift {shift}"
    if any(run.id in queue.unfinished() for run in shifts.runs(shift)):
        raise Conflict(where, "one of its runs is not over. Stop that first.")
    shifts.delete(shift)
