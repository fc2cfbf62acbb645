"""Who may ask, and how much they may send."""

import asyncio
import hmac
import ipaddress
import re
from collections.abc import Collection
from dataclasses import dataclass

from starlette.datastructures import Headers, MutableHeaders
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect
from starlette.responses import JSONResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from recovery.server.limits import SHUTTING_DOWN, Refusal, busy
from recovery.text.errors import InputError

API = "/v1"
SHORTEST_TOKEN = 16
_HOST = re.compile(r"(?:\[(?P<ipv6>[\da-f:.]+)\]|(?P<name>[\w.-]+))(?::\d+)?")
_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self'; "
    "img-src 'self'; connect-src 'self'; frame-src 'self'; base-uri 'none'; form-action 'none'; "
    "frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-store",
}


@dataclass(frozen=True)
class Access:
    host: str = "127.0.0.1"
    """The address to listen on."""
    token: str | None = None
    host_names: Collection[str] = ()

    def __post_init__(self) -> None:
        fix = f"Set RECOVER_TOKEN or --token to {SHORTEST_TOKEN} or more random letters and digits."
        if self.token is not None:
            if not re.fullmatch(f"[!-~]{{{SHORTEST_TOKEN},}}", self.token):
                raise InputError("--token", f"it is too short, or is not plain ASCII. {fix}")
        elif not _is_loopback(self.host):
            raise InputError("--host", f'other machines could reach "{self.host}". {fix}')
        elif self.host_names:
            raise InputError("--allow-host", f"other machines could use that name. {fix}")

    def admit(self, headers: Headers, path: str) -> None:
        """Raises a Refusal. The page's own files hold no data, so they need no token."""
        host = headers.get("host", "").lower()
        if not self._is_own(host):
            raise Refusal(403, "Host: the server does not go by that name. See --allow-host.")
        origin = headers.get("origin")
        if origin is not None and origin.lower() not in (f"http://{host}", f"https://{host}"):
            raise Refusal(403, "Origin: pages of other sites may not use this server.")
        if self.token and path.startswith(API):
            scheme, _, given = headers.get("authorization", "").partition(" ")
            is_right = hmac.compare_digest(given.encode(), self.token.encode())
            if scheme.lower() != "bearer" or not is_right:
                problem = 'Authorization: send the server\'s token, as "Bearer TOKEN".'
                raise Refusal(401, problem, {"WWW-Authenticate": "Bearer"})

    def _is_own(self, host: str) -> bool:
        """A stranger can point a name of theirs at this machine, but not an address."""
        if not (found := _HOST.fullmatch(host)):
            return False
        name = found["ipv6"] or found["name"]
        if _is_loopback(name) or name in map(str.lower, (self.host, *self.host_names)):
            return True
        return not _is_loopback(self.host) and _address(name) is not None


class Guard:
    """Stands before the application. No body is read for a request that it refuses."""

    def __init__(self, app: ASGIApp, access: Access, most_bytes: int) -> None:
        self._app, self._access, self._most_bytes = app, access, most_bytes
        self._too_large = f"The request is over {most_bytes:,} bytes. See --max-request."

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        app, headers = self._app, Headers(scope=scope)
        try:
            self._access.admit(headers, scope["path"])
            length = headers.get("content-length", "")
            if length.isdecimal() and int(length) > self._most_bytes:
                raise Refusal(413, self._too_large)
        except Refusal as refusal:
            app = refused(refusal)
        try:
            return await app(scope, self._counted(receive), _with_headers(send))
        except ClientDisconnect:
            return None
        except asyncio.CancelledError:  # a body was still on its way when the server shut down
            return await refused(busy(SHUTTING_DOWN))(scope, receive, _with_headers(send))

    def _counted(self, receive: Receive) -> Receive:
        """A body that comes in chunks tells no length beforehand."""
        received = 0

        async def counted() -> Message:
            nonlocal received
            message = await receive()
            received += len(message.get("body", b""))
            if received > self._most_bytes:
                raise HTTPException(413, self._too_large)  # the one that FastAPI lets through
            return message

        return counted


def refused(refusal: Refusal) -> Response:
    return JSONResponse({"error": str(refusal), "others": []}, refusal.status, refusal.headers)


def _with_headers(send: Send) -> Send:
    async def sent(message: Message) -> None:
        if message["type"] == "http.response.start":
            headers = MutableHeaders(scope=message)
            for name, value in _HEADERS.items():
                headers.setdefault(name, value)
        await send(message)

    return sent


def _address(name: str) -> ipaddress.IPv4Address | ipaddress.IPv6Address | None:
    try:
        return ipaddress.ip_address(name)
    except ValueError:
        return None


def _is_loopback(name: str) -> bool:
    address = _address(name)
    return address.is_loopback if address else name.lower() == "localhost"
