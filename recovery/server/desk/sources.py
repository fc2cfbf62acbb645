"""A file or an address from which the feed is fetched, within bounds of size and time.

An address may hold a key in any part but its host, so no message gives more than that.
"""

import base64
import http.client
import re
import threading
import time
import urllib.request
from concurrent.futures import Future, wait
from contextlib import suppress
from pathlib import Path
from typing import Any, Protocol
from urllib.error import HTTPError, URLError
from urllib.parse import SplitResult, unquote, urlsplit

from recovery.text.errors import InputError

FETCH_SECONDS = 10.0
SCHEMES = ("http", "https")
_CHUNK = 1 << 16
_NEITHER = (
    "give an address that begins with http:// or https://, or a file in a folder that exists."
)


class Down(Exception):
    """A fetch has failed. The message is safe to show."""


class _Stream(Protocol):
    def read1(self, size: int, /) -> bytes: ...


class Source:
    def __init__(self, given: str, most_bytes: int) -> None:
        """Raises InputError for an address that could never be fetched."""
        self._most_bytes, self._fetch = most_bytes, Future[bytes]()
        self._fetch.cancel()
        self._place = _address(given) if re.match(r"[a-zA-Z][\w+.-]+://", given) else _file(given)
        self.name = self._place.name if isinstance(self._place, Path) else _host(self._place)

    def begin_fetch(self) -> None:
        """A thread cannot be ended, so a fetch that still hangs is waited for again."""
        if self._fetch.done():
            self._fetch = Future()
            threading.Thread(target=self._fetch_into, args=[self._fetch], daemon=True).start()

    def fetched(self, deadline: float) -> bytes:
        """The content of the fetch that was begun. Raises Down."""
        if wait([self._fetch], max(0, deadline - time.monotonic())).not_done:
            raise _too_slow()
        return self._fetch.result()

    def _fetch_into(self, fetch: Future[bytes]) -> None:
        try:
            fetch.set_result(self._content())
        except Down as error:
            fetch.set_exception(error)
        except HTTPError as error:
            error.close()
            fetch.set_exception(Down(f"It answers with status {error.code}."))
        except (OSError, ValueError, http.client.HTTPException) as error:
            cause = error.reason if isinstance(error, URLError) else error
            why = getattr(cause, "strerror", None) or "no proper answer"
            is_slow = isinstance(cause, TimeoutError)
            fetch.set_exception(_too_slow() if is_slow else Down(f"It cannot be read ({why})."))

    def _content(self) -> bytes:
        deadline = time.monotonic() + FETCH_SECONDS
        if isinstance(self._place, Path):
            with self._place.open("rb") as file:
                return self._read(file, deadline)
        opener = urllib.request.build_opener(_SameScheme)
        with opener.open(_request(self._place), timeout=FETCH_SECONDS) as response:
            content = self._read(response, deadline)
            if response.length:
                raise Down("Its answer was cut off.")
        return content

    def _read(self, stream: _Stream, deadline: float) -> bytes:
        content = bytearray()
        while chunk := stream.read1(_CHUNK):
            content += chunk
            if len(content) > self._most_bytes:
                raise Down(f"It is over {self._most_bytes:,} bytes, the limit of a request.")
            if time.monotonic() > deadline:
                raise _too_slow()
        return bytes(content)


class _SameScheme(urllib.request.HTTPRedirectHandler):
    def redirect_request(self, req: Any, fp: Any, *others: Any) -> Any:
        fp.close()  # or the library would read the redirect's body, however long
        if urlsplit(others[-1]).scheme != req.type:
            raise Down("It redirects to another scheme. Follow the address that it leads to.")
        return super().redirect_request(req, fp, *others)


def _address(given: str) -> SplitResult:
    with suppress(ValueError):  # as for a port that is no number
        address = urlsplit(given)
        if address.scheme in SCHEMES and address.hostname and address.port != 0:
            return address
    raise InputError("--follow", _NEITHER)


def _file(given: str) -> Path:
    """The file may come later. Without its folder, this may be an address that lacks its scheme."""
    if "?" in given or not Path(given).parent.is_dir():
        raise InputError("--follow", _NEITHER)
    return Path(given)


def _host(address: SplitResult) -> str:
    return address.netloc.rpartition("@")[2]


def _request(address: SplitResult) -> urllib.request.Request:
    """A user and a password in the address are sent as basic authorization, to its host alone."""
    request = urllib.request.Request(address._replace(netloc=_host(address)).geturl())
    if address.username is not None:
        credentials = f"{unquote(address.username)}:{unquote(address.password or '')}"
        request.add_unredirected_header(
            "Authorization", f"Basic {base64.b64encode(credentials.encode()).decode()}"
        )
    return request


def _too_slow() -> Down:
    return Down(f"It does not answer within {FETCH_SECONDS:g} s.")
