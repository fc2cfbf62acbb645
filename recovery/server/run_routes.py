"""Submitting runs, following them, and fetching what they found."""

import asyncio
import io
import zipfile
from dataclasses import asdict
from pathlib import Path
from typing import Annotated, Any

from fastapi import APIRouter, Query, Response
from fastapi.responses import HTMLResponse
from starlette.concurrency import run_in_threadpool

from recovery.finding import domains
from recovery.keeping import views
from recovery.keeping.store import LARGEST_ID
from recovery.report.comparison import comparison_headline, comparison_tables
from recovery.server.answers import ComparisonAnswer, RunAnswer
from recovery.server.context import IN_TURN, TheDesk
from recovery.server.desk import Desk
from recovery.server.jobs import Job
from recovery.server.pages import REPORT_HEADERS
from recovery.server.requests import RunRequest, Situation

SHOWN_ROWS = 500

router = APIRouter(tags=["runs"])

Wait = Annotated[
    float, Query(ge=0, le=3600, description="The most seconds to wait for the run to end.")
]
_ACCEPTED: dict[int | str, dict[str, Any]] = {
    202: {"model": RunAnswer, "description": "It is queued or running."}
}


@router.post("/runs", status_code=201, responses=_ACCEPTED)
async def submit_run(
    asked: RunRequest, desk: TheDesk, response: Response, wait: Wait = 0
) -> RunAnswer:
    """The run goes on if the client goes away. A full queue gives 503, with Retry-After."""
    answer = await get_run(await run_in_threadpool(_submit, asked, desk), desk, wait)
    response.status_code = 202 if answer.progress else 201
    return answer


@router.get("/runs")
def list_runs(
    desk: TheDesk,
    instance: str | None = None,
    before: Annotated[int | None, Query(ge=1, le=LARGEST_ID)] = None,
    most: Annotated[int, Query(ge=1, le=1000)] = 100,
) -> list[RunAnswer]:
    """The newest first. For the next page, give the last id as `before`."""
    queue, entries = desk.queue(), desk.shelf.runs(most, instance, before)
    return [_answer(asdict(entry), queue.get(entry.id)) for entry in entries]


@router.get("/runs/{run}")
async def get_run(run: int, desk: TheDesk, wait: Wait = 0) -> RunAnswer:
    """Its progress, or its result."""
    if wait and (found := desk.queue().get(run)):
        await asyncio.wait([asyncio.wrap_future(found[0].done)], timeout=wait)
    found = desk.queue().get(run)
    return _answer(await run_in_threadpool(views.run_data, desk.shelf, run), found)


@router.post("/runs/{run}/stop")
async def stop_run(run: int, desk: TheDesk, wait: Wait = 0) -> RunAnswer:
    """It ends with the best checked plan so far. A run that is over stays as it is."""
    await run_in_threadpool(desk.stop, run)
    return await get_run(run, desk, wait)


@router.get("/runs/{run}/situation")
def get_situation(run: int, desk: TheDesk) -> Situation:
    """What it solved. Submit that again, with more incidents or pins."""
    return Situation.of(desk.shelf.case(run))


@router.get("/runs/{run}/plan", dependencies=IN_TURN)
def get_plan(run: int, desk: TheDesk, alternative: int = 0) -> dict[str, Any]:
    """What the plan's JSON file holds, or the texts of its files by their names."""
    return dict(desk.shelf.plan(run, alternative))


@router.get(
    "/runs/{run}/files",
    response_class=Response,
    responses={200: {"content": {"application/zip": {}}}},
    dependencies=IN_TURN,
)
def get_files(run: int, desk: TheDesk, alternative: int = 0) -> Response:
    """A zip of the files that the command line would write."""
    plan, packed = desk.shelf.plan(run, alternative), io.BytesIO()
    with desk.shelf.reopened(run) as instance:
        files = views.plan_files(instance, plan, Path(instance.default_output()))
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for path, content in files.items():
            archive.writestr(path.as_posix(), content)
    headers = {"Content-Disposition": f'attachment; filename="run-{run}.zip"'}
    return Response(packed.getvalue(), headers=headers, media_type="application/zip")


@router.get("/runs/{run}/report", response_class=HTMLResponse, dependencies=IN_TURN)
def get_report(run: int, desk: TheDesk, alternative: int = 0) -> HTMLResponse:
    """The page that `--report` writes."""
    page = views.report(desk.shelf, views.PlanId(run, alternative))
    return HTMLResponse(page, headers=REPORT_HEADERS)


@router.get("/comparison", response_model=ComparisonAnswer, dependencies=IN_TURN)
def compare_runs(
    a: int, b: int, desk: TheDesk, a_alternative: int = 0, b_alternative: int = 0
) -> dict[str, Any]:
    """Both plans are judged under the later run's incidents, less its pins."""
    one, other = views.PlanId(a, a_alternative), views.PlanId(b, b_alternative)
    compared, words = views.compare_runs(desk.shelf, one, other)
    names = str(one), str(other)
    tables = comparison_tables(compared, words, names, SHOWN_ROWS)
    return compared.as_json() | {
        "headline": comparison_headline(compared, names),
        "tables": [table._asdict() for table in tables],
    }


def _submit(asked: RunRequest, desk: Desk) -> int:
    shelf = desk.shelf
    domain = domains()[shelf.network(asked.instance).domain]
    case = asked.case(shelf, desk.limits)
    start = asked.start_from.fetched(shelf) if asked.start_from else None
    return desk.submit(case, asked.settings(domain, start))


def _answer(data: dict[str, Any], found: tuple[Job, int] | None) -> RunAnswer:
    if found:
        job, ahead = found
        status = "queued" if ahead else "running"
        data |= {"status": status, "progress": job.progress(ahead), "cost": None, "result": None}
    return RunAnswer(**data)
