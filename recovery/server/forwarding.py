"""Passing requests on to workers, unparsed, so that none can stall the server."""

import asyncio
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

from fastapi import APIRouter, Request, Response
from fastapi.responses import JSONResponse
from starlette.concurrency import run_in_threadpool

from recovery.server.access import API
from recovery.server.context import TheQueue
from recovery.server.job_queue import JobQueue
from recovery.server.limits import CONNECTIONS
from recovery.server.messages import RawRequest, Reply
from recovery.server.queue_routes import get_run
from recovery.server.workers import WorkerProcess

_SCOPE = ("type", "method", "scheme", "path", "root_path", "query_string", "headers")

router = APIRouter(include_in_schema=False)

_threads = ThreadPoolExecutor(CONNECTIONS, "forwarding")
"""One for each connection, or slow requests would use up those of the other routes."""


@router.post(f"{API}/runs")
@router.post(f"{API}/shifts/{{shift}}/runs")
async def forward_run(request: Request, queue: TheQueue) -> Response:
    """A worker reads and validates the run, and the queue then accepts it."""
    body = await request.body()
    queue.require_room()
    reply, worker = await _served(request, body, queue, lambda: True)
    if reply.submission is None:
        return _response(reply)
    run = await run_in_threadpool(queue.submit, reply.submission, worker)
    answer = await get_run(run, queue, float(request.query_params.get("wait", 0)))
    return JSONResponse(answer.model_dump(mode="json"), 202 if answer.progress else 201)


@router.api_route(f"{API}/{{path:path}}", methods=["GET", "POST"])
async def forward(request: Request, queue: TheQueue) -> Response:
    """The work is given up if the client goes away."""
    body = await request.body()
    gone = asyncio.ensure_future(request.receive())
    try:
        reply, _ = await _served(request, body, queue, lambda: not gone.done())
    finally:
        gone.cancel()
    return _response(reply)


async def _served(
    request: Request, body: bytes, queue: JobQueue, is_wanted: Callable[[], bool]
) -> tuple[Reply, WorkerProcess]:
    raw = RawRequest({key: request.scope[key] for key in _SCOPE}, body, dict(queue.store.unkept))
    return await asyncio.wrap_future(_threads.submit(queue.workers.serve, raw, is_wanted))


def _response(reply: Reply) -> Response:
    response = Response(reply.body, reply.status)
    response.raw_headers = reply.headers
    return response
