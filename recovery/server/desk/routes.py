"""A shift's routes that read its instance, and so are served by workers."""

from functools import partial
from typing import Literal

from fastapi import APIRouter, Request, Response

from recovery.server.answers import RunAnswer
from recovery.server.context import TheStore
from recovery.server.desk import opening
from recovery.server.desk.answers import Assumptions, Changed, Opened, ShiftForms
from recovery.server.desk.intake import feed_flag, origin_of
from recovery.server.desk.publishing import trip_updates
from recovery.server.desk.requests import Change, Corrections, Issue, Opening
from recovery.server.desk.working import change_shift, issue_plan, retried
from recovery.server.instance_routes import methods_for
from recovery.server.queue_routes import Wait
from recovery.server.requests import Effort
from recovery.server.run_routes import ACCEPTED, download, file_of
from recovery.server.tasks import Task
from recovery.server.wording import Wording
from recovery.storage.shifts import Shifts
from recovery.storage.store import NotKept
from recovery.text.errors import InputError

_FEED_TYPES = {"pb": "application/x-protobuf", "json": "application/json"}

router = APIRouter(tags=["shifts"])


@router.post("/shifts")
def open_shift(asked: Opening, store: TheStore) -> Opened:
    """For published data such as a GTFS feed, it gives a form. Send the files again with that."""
    return opening.open_shift(store, asked)


@router.get("/shifts/{shift}/forms")
def get_forms(shift: int, store: TheStore) -> ShiftForms:
    wording = Wording(network := store.read_network(Shifts(store).get(shift).instance))
    return ShiftForms(
        forms=wording.forms,
        names=wording.names,
        help=network.domain.incidents,
        methods=methods_for(network),
        objectives=network.objectives,
        max_time_limit=store.limits.seconds,
        takes_feed=feed_flag(network, wording) is not None,
        is_imported=Shifts(store).source(shift) is not None,
    )


@router.post("/shifts/{shift}/changes")
def change(shift: int, asked: Change, store: TheStore) -> Changed:
    """Adds, edits or lifts an entry, or moves the present. A refused change alters nothing."""
    return retried(partial(change_shift, store, shift, asked))


@router.post("/shifts/{shift}/runs", status_code=201, response_model=RunAnswer, responses=ACCEPTED)
def plan_shift(
    shift: int, asked: Effort, store: TheStore, request: Request, wait: Wait = 0
) -> Response:
    """Solves the shift's list, from its issued plan. Nothing is issued by that."""
    planned, case = Shifts(store).with_case(shift)
    network = store.read_network(case.network)
    try:
        settings = asked.settings(network.domain, case.start)
        request.state.task = Task(store, case, settings, origin_of(planned, is_by_feed=False))
    except InputError as error:
        raise Wording(network).blamed(error) from None
    return Response()  # `forward_run` puts the task in the queue, waits, and answers


@router.post("/shifts/{shift}/issue", status_code=204)
def issue(shift: int, asked: Issue, store: TheStore) -> None:
    """Makes a run's plan the issued one. Later plans keep its past, and mark their orders by it."""
    retried(partial(issue_plan, store, shift, asked))


@router.get("/shifts/{shift}/assumptions")
def get_assumptions(shift: int, store: TheStore) -> Assumptions:
    return opening.assumptions_of(store, shift)


@router.get("/shifts/{shift}/assumptions.csv", **file_of("text/csv"))
def get_assumptions_table(shift: int, store: TheStore) -> Response:
    """The table that the import takes back on another day."""
    return download(opening.ASSUMPTIONS, opening.assumptions_table(store, shift), "text/csv")


@router.post("/shifts/{shift}/assumptions", status_code=204)
def correct_assumptions(shift: int, asked: Corrections, store: TheStore) -> None:
    """Imports the shift's data again with them. Its list and its issued plan stay."""
    retried(partial(opening.correct_assumptions, store, shift, asked.rows))


@router.get("/shifts/{shift}/trip-updates.{form}", **file_of(*_FEED_TYPES.values()))
def get_trip_updates(shift: int, form: Literal["pb", "json"], store: TheStore) -> Response:
    """The issued plan as GTFS-Realtime, with the newest times that keep its decisions."""
    return Response(trip_updates(store, shift, form), media_type=_FEED_TYPES[form])


@router.get("/trip-updates.{form}", **file_of(*_FEED_TYPES.values()))
def get_live_trip_updates(form: Literal["pb", "json"], store: TheStore) -> Response:
    """The issued plan of whichever shift follows the feed, at an address that never changes."""
    if (shift := Shifts(store).following()) is None:
        raise NotKept(
            "TripUpdates", "no shift follows the feed. Name one: /shifts/N/trip-updates.pb"
        )
    return get_trip_updates(shift.id, form, store)
