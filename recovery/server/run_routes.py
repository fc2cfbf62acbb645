"""Submitting runs, and fetching what they found."""

import io
import zipfile
from pathlib import Path
from typing import Any

from fastapi import APIRouter, Request, Response
from fastapi.responses import HTMLResponse

from recovery.finding import domains
from recovery.report.comparison import comparison_headline, comparison_tables
from recovery.server.answers import ComparisonAnswer, RunAnswer
from recovery.server.context import TheStore
from recovery.server.pages import REPORT_HEADERS
from recovery.server.queue_routes import Wait
from recovery.server.requests import RunRequest, Situation
from recovery.server.tasks import Task
from recovery.storage import views

router = APIRouter(tags=["runs"])

_ACCEPTED: dict[int | str, dict[str, Any]] = {
    202: {"model": RunAnswer, "description": "It is queued or running."}
}


@router.post("/runs", status_code=201, response_model=RunAnswer, responses=_ACCEPTED)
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


@router.get(
    "/runs/{run}/files",
    response_class=Response,
    responses={200: {"content": {"application/zip": {}}}},
)
def get_files(run: int, store: TheStore, alternative: int = 0) -> Response:
    """A zip of the files that the command line would write."""
    plan, packed = store.plan(run, alternative), io.BytesIO()
    with store.reopened(run) as instance:
        files = views.plan_files(instance, plan, Path(instance.default_output()))
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for path, content in files.items():
            archive.writestr(path.as_posix(), content)
    headers = {"Content-Disposition": f'attachment; filename="run-{run}.zip"'}
    return Response(packed.getvalue(), headers=headers, media_type="application/zip")


@router.get("/runs/{run}/report", response_class=HTMLResponse)
def get_report(run: int, store: TheStore, alternative: int = 0) -> HTMLResponse:
    """The page that `--report` writes."""
    page = views.report(store, views.PlanId(run, alternative))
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
