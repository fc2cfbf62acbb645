"""Submitting runs, and fetching what they found."""

import codecs
import io
import zipfile
from pathlib import Path
from typing import Any

from fastapi import APIRouter, Request, Response
from fastapi.responses import HTMLResponse

from recovery.finding import domains
from recovery.report.comparison import comparison_headline, comparison_tables
from recovery.server.answers import ComparisonAnswer, OrderAnswer, RunAnswer
from recovery.server.context import TheStore
from recovery.server.pages import REPORT_HEADERS
from recovery.server.queue_routes import Wait
from recovery.server.requests import RunRequest, Situation
from recovery.server.tasks import Task
from recovery.storage import views
from recovery.text.writing import csv_table

ORDER_COLUMNS = "time", "state", "who must act", "for", "order", "reason", "replaces"

router = APIRouter(tags=["runs"])

ACCEPTED: dict[int | str, dict[str, Any]] = {
    202: {"model": RunAnswer, "description": "It is queued or running."}
}


def file_of(*media_types: str) -> dict[str, Any]:
    """The options of a route that answers with a file."""
    content: dict[str, Any] = {media_type: {} for media_type in media_types}
    return {"response_class": Response, "responses": {200: {"content": content}}}


def download(name: str, content: bytes, media_type: str) -> Response:
    headers = {"Content-Disposition": f'attachment; filename="{name}"'}
    return Response(content, headers=headers, media_type=media_type)


@router.post("/runs", status_code=201, response_model=RunAnswer, responses=ACCEPTED)
def submit_run(asked: RunRequest, store: TheStore, request: Request, wait: Wait = 0) -> Response:
    """The run goes on if the client goes away. A full queue gives 503, with Retry-After."""
    domain = domains()[store.network(asked.instance).domain]
    case = asked.case(store, store.limits)
    request.state.task = Task(store, case, asked.settings(domain, case.start))
    return Response()  # `forward_run` puts the task in the queue, waits, and answers


@router.get("/runs/{run}/situation")
def get_situation(run: int, store: TheStore) -> Situation:
    """What the run solved. Submit that again, with more incidents or pins."""
    return Situation.of(store.case(run))


@router.get("/runs/{run}/plan")
def get_plan(run: int, store: TheStore, alternative: int = 0) -> dict[str, Any]:
    """What the plan's JSON file holds, or the texts of its files by their names."""
    return dict(store.plan(run, alternative))


@router.get("/runs/{run}/files", **file_of("application/zip"))
def get_files(run: int, store: TheStore, alternative: int = 0) -> Response:
    """A zip of the files that the command line would write."""
    plan, packed = store.plan(run, alternative), io.BytesIO()
    with store.reopened(run) as instance:
        files = views.plan_files(instance, plan, Path(instance.default_output()))
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for path, content in files.items():
            archive.writestr(path.as_posix(), content)
    return download(f"run-{run}.zip", packed.getvalue(), "application/zip")


@router.get("/runs/{run}/orders", response_model=list[OrderAnswer])
def get_orders(run: int, store: TheStore, alternative: int = 0) -> list[dict[str, object]]:
    """In time order, each marked against the plan that was issued before."""
    return [order.as_json() for order in views.orders(store, views.PlanId(run, alternative))]


@router.get("/runs/{run}/orders.csv", **file_of("text/csv"))
def get_orders_table(run: int, store: TheStore, alternative: int = 0) -> Response:
    """The orders for a spreadsheet. A text that it would take for a formula has an apostrophe."""
    orders = views.orders(store, views.PlanId(run, alternative))
    rows = [
        (
            o.clock,
            "amended" if o.amends else o.state,
            o.actor,
            o.who,
            o.instruction,
            o.reason,
            o.amends,
        )
        for o in orders
    ]
    content = codecs.BOM_UTF8 + csv_table(ORDER_COLUMNS, rows)  # or Excel misreads the names
    return download(f"orders-{run}.csv", content, "text/csv")


@router.get("/runs/{run}/report", response_class=HTMLResponse)
def get_report(
    run: int, store: TheStore, alternative: int = 0, embedded: bool = False
) -> HTMLResponse:
    """The page that `--report` writes. An `embedded` one is for the desk's frame."""
    page = views.report(store, views.PlanId(run, alternative), embedded=embedded)
    return HTMLResponse(page, headers=REPORT_HEADERS)


@router.get("/comparison/report", response_class=HTMLResponse)
def get_comparison_report(
    a: int,
    b: int,
    store: TheStore,
    a_alternative: int = 0,
    b_alternative: int = 0,
    embedded: bool = False,
) -> HTMLResponse:
    """The page of two plans."""
    one, other = views.PlanId(a, a_alternative), views.PlanId(b, b_alternative)
    page = views.comparison_report(store, one, other, embedded=embedded)
    return HTMLResponse(page, headers=REPORT_HEADERS)


@router.get("/comparison", response_model=ComparisonAnswer)
def compare_runs(
    a: int, b: int, store: TheStore, a_alternative: int = 0, b_alternative: int = 0
) -> dict[str, Any]:
    """Two plans side by side. Each is judged in the situation of its own run."""
    one, other = views.PlanId(a, a_alternative), views.PlanId(b, b_alternative)
    compared, words = views.compare_runs(store, one, other)
    names = str(one), str(other)
    tables = comparison_tables(compared, words, names)
    return compared.as_json() | {
        "headline": comparison_headline(compared, names),
        "tables": [table._asdict() for table in tables],
    }
