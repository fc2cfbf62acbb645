"""The applications of the server and its workers: their routes, and one shape for errors."""

import logging
from functools import cache
from typing import Any

from fastapi import Depends, FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse
from fastapi.security import HTTPBearer
from starlette.exceptions import HTTPException

from recovery.report.wording import printable
from recovery.server import forwarding, instance_routes, pages, queue_routes, run_routes
from recovery.server.access import API, Access, Guard, refused
from recovery.server.answers import Error
from recovery.server.desk import routes, state_routes
from recovery.server.desk.follower import Follower
from recovery.server.job_queue import JobQueue
from recovery.server.limits import OWN_FAULT, Doubt, FieldError, Refusal
from recovery.storage.cases import without_folders
from recovery.storage.database import DatabaseError
from recovery.storage.store import Conflict, NotKept
from recovery.text.errors import InputError

SHOWN_FAULTS = 20
_ERRORS: dict[int | str, dict[str, Any]] = {
    "4XX": {"model": Error, "description": "The request is at fault. The error says how."},
    "5XX": {"model": Error, "description": "503 is busy. Any other is the server's fault."},
}

_log = logging.getLogger(__name__)


def server_app(queue: JobQueue, follower: Follower | None, access: Access) -> FastAPI:
    """The server's application serves the queue and the page, and forwards all else to workers."""
    app = _new_app()
    app.state.queue, app.state.follower = queue, follower
    app.include_router(queue_routes.router, prefix=API)
    app.include_router(state_routes.router, prefix=API)
    app.include_router(forwarding.router)
    app.include_router(pages.router)
    app.openapi = worker_app(has_token=bool(access.token)).openapi  # type: ignore[method-assign]
    app.add_middleware(Guard, access=access, most_bytes=queue.limits.request_bytes)
    return app


@cache
def worker_app(*, has_token: bool = False) -> FastAPI:
    """A worker's application has the whole API, and so also describes that."""
    app = _new_app()
    described = [Depends(HTTPBearer(auto_error=False))] if has_token else []
    for own in instance_routes, queue_routes, run_routes, routes, state_routes:
        app.include_router(own.router, prefix=API, responses=_ERRORS, dependencies=described)
    return app


def _new_app() -> FastAPI:
    """FastAPI's own pages of documentation are left out, since they load from other sites."""
    app = FastAPI(
        title="recover",
        summary="Checked recovery plans for disrupted timetables.",
        version=API.removeprefix("/v"),
        docs_url=None,
        redoc_url=None,
        redirect_slashes=False,
        generate_unique_id_function=lambda route: route.name,
    )
    for kind in Refusal, InputError, HTTPException, RequestValidationError, Exception:
        app.add_exception_handler(kind, _error_response)
    return app


async def _error_response(_: Request, error: Exception) -> Response:
    match error:
        case Refusal():
            return refused(error)
        case HTTPException():
            return refused(Refusal(error.status_code, error.detail))
        case DatabaseError():
            _log.error("%s", error)
            return _faults(500, ["The server's database cannot be used. Its log has more."])
        case Doubt():
            return _faults(409, [error.problem], needs_confirming=True)
        case InputError():
            status = (
                404 if isinstance(error, NotKept) else 409 if isinstance(error, Conflict) else 422
            )
            field = {"field": error.where} if isinstance(error, FieldError) else {}
            return _faults(status, list(map(str, (error, *error.others))), **field)
        case RequestValidationError():
            return _faults(422, list(map(_fault_text, error.errors())))
    return _faults(500, [OWN_FAULT])


def _fault_text(fault: dict[str, Any]) -> str:
    if isinstance(fault.get("input"), bytes) and len(fault["loc"]) == 1:
        return "body: send JSON, with the header Content-Type: application/json."
    return f"{'.'.join(map(str, fault['loc']))}: {fault['msg']}."


def _faults(status: int, texts: list[str], **more: object) -> Response:
    first, *others = (printable(without_folders(text)) for text in texts[:SHOWN_FAULTS])
    return JSONResponse({"error": first, "others": others, **more}, status)
