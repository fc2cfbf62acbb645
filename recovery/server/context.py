"""What the routes are handed: the queue in the server, and the store in a worker."""

from typing import Annotated

from fastapi import Depends, Request

from recovery.server.desk import Desk
from recovery.server.shelf import Shelf


async def _desk(request: Request) -> Desk:
    desk: Desk = request.app.state.desk
    return desk


async def _shelf(request: Request) -> Shelf:
    shelf: Shelf = request.state.shelf
    return shelf


TheDesk = Annotated[Desk, Depends(_desk)]
TheShelf = Annotated[Shelf, Depends(_shelf)]
