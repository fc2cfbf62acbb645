"""What the routes are handed: the queue in the server, and the store in a worker."""

from typing import Annotated

from fastapi import Depends, Request

from recovery.server.cached_store import CachedStore
from recovery.server.job_queue import JobQueue


async def _queue(request: Request) -> JobQueue:
    queue: JobQueue = request.app.state.queue
    return queue


async def _store(request: Request) -> CachedStore:
    store: CachedStore = request.state.store
    return store


TheQueue = Annotated[JobQueue, Depends(_queue)]
TheStore = Annotated[CachedStore, Depends(_store)]
