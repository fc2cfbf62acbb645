"""How much the server takes on, and how it refuses the rest."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from recovery.text.errors import InputError

CONNECTIONS = 256
SHUTTING_DOWN = "it is shutting down"
OWN_FAULT = "recover failed, which is a fault in it. The server's log has more. Please report it."


@dataclass(frozen=True)
class Limits:
    queue: int = 16
    """The runs that may wait behind the one being solved."""
    seconds: int = 600
    """Of one run."""
    request_bytes: int = 32 << 20
    files: int = 1000
    """Of one upload."""
    parsed_networks: int = 16

    @property
    def unpacked_bytes(self) -> int:
        """The greatest size of one request's files, and of those whose networks stay parsed."""
        return 4 * self.request_bytes


@dataclass(frozen=True)
class FeedSettings:
    sources: Sequence[str] = ()
    """Files and addresses. They come from the server's command line, and never from a request."""
    interval: float = 10
    """The seconds from one fetch to the next."""
    least_gain: float = 600
    """What a plan must save to be proposed, while the issued orders can be kept."""


class FieldError(InputError):
    """Bad input in one field of a form. Its place is the field's label."""


class Doubt(InputError):
    """Input that looks like a slip. It is taken once the user confirms it."""


class Refusal(Exception):
    """A request that is not served, with its HTTP status."""

    def __init__(self, status: int, message: str, headers: dict[str, str] | None = None) -> None:
        super().__init__(message)
        self.status, self.headers = status, headers


def busy(why: str, seconds: float = 1) -> Refusal:
    wait = max(1, math.ceil(seconds))
    problem = f"The server is busy: {why}. Try again in {wait} s."
    return Refusal(503, problem, {"Retry-After": str(wait)})
