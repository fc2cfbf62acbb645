"""The files of the control desk's page."""

from functools import cache
from importlib import resources
from pathlib import PurePosixPath

from fastapi import APIRouter, Response

from recovery.server.limits import Refusal

REPORT_HEADERS = {
    "Content-Security-Policy": "sandbox allow-scripts allow-downloads; default-src 'none'; "
    "script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data: blob:; "
    "frame-ancestors 'self'"
}
"""A report's scripts are inline. They run in an origin of their own, away from the API."""
FRAME = "frame.html"
_TYPES = {
    ".html": "text/html",
    ".css": "text/css",
    ".js": "text/javascript",
    ".svg": "image/svg+xml",
}

router = APIRouter(include_in_schema=False)


@router.get("/")
async def desk_page() -> Response:
    return await page_file("index.html")


@router.get("/page/{name}")
async def page_file(name: str) -> Response:
    if name not in _files():
        raise Refusal(404, "The page has no such file.")
    headers = REPORT_HEADERS if name == FRAME else None
    return Response(_files()[name], 200, headers, _TYPES[PurePosixPath(name).suffix])


@cache
def _files() -> dict[str, bytes]:
    members = (resources.files("recovery.server") / "page").iterdir()
    return {m.name: m.read_bytes() for m in members if PurePosixPath(m.name).suffix in _TYPES}
