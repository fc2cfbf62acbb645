"""What the routes are handed."""

import asyncio
from collections.abc import AsyncIterator
from typing import Annotated

from fastapi import Depends, Request

from recovery.server.desk import Desk

READERS = 2
"""Requests that read an instance or a plan at one time. Each may need much memory."""


async def _desk(request: Request) -> Desk:
    desk: Desk = request.app.state.desk
    return desk


async def _turn(request: Request) -> AsyncIterator[None]:
    readers: asyncio.Semaphore = request.app.state.readers
    async with readers:
        yield


TheDesk = Annotated[Desk, Depends(_desk)]
IN_TURN = [Depends(_turn)]
