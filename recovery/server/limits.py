"""How much the server takes on."""

from dataclasses import dataclass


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
        """Of one request's files, and of all the files whose networks stay parsed."""
        return 4 * self.request_bytes


class Refusal(Exception):
    """A request that is not served, with its HTTP status."""

    def __init__(self, status: int, message: str, headers: dict[str, str] | None = None) -> None:
        super().__init__(message)
        self.status, self.headers = status, headers
