"""What the server and its workers tell each other."""

from collections.abc import Mapping, Sequence
from enum import Enum
from typing import Any, Literal, NamedTuple

from recovery.jobs.bundle import FileBundle
from recovery.solving.settings import Settings
from recovery.storage.cases import Case
from recovery.storage.records import RunOrigin, StoredResult


class RawRequest(NamedTuple):
    """A client's request, with its body not yet parsed."""

    scope: dict[str, Any]
    body: bytes
    unkept: dict[int, StoredResult]
    """The runs that the database has failed to keep."""


class Submission(NamedTuple):
    """A run that a worker has found sound, and holds until its turn."""

    case: Case
    settings: Settings
    origin: RunOrigin | None


class Reply(NamedTuple):
    status: int
    headers: list[tuple[bytes, bytes]]
    body: bytes
    submission: Submission | None
    is_spent: bool
    """The worker is still busy with work that it gave up, and must be replaced."""


class Snapshot(NamedTuple):
    """What the feed's sources last gave, for the shift that follows it."""

    shift: int
    files: Sequence[FileBundle]
    is_whole: bool
    """Whether every source is among them."""


class Weighing(NamedTuple):
    """Asks that a run by the feed be weighed against keeping the issued orders."""

    run: int


class Intake(NamedTuple):
    """The reply to a snapshot or a weighing."""

    use: str = ""
    notes: Sequence[str] = ()
    refused: Sequence[str] = ()
    """The names of the files that cannot be used. Nothing was taken in then."""
    refusal: tuple[Literal["stale", "broken"], str] | None = None
    """What those are, and why."""
    clash: str = ""
    """Why nothing was taken in, if no one file is at fault."""
    submission: Submission | None = None
    is_spent: bool = False


class Command(Enum):
    SOLVE = "solve"
    STOP = "stop"


class ProgressReport(NamedTuple):
    """How a run stands."""

    progress: Mapping[str, Any]
    outcome: StoredResult | None
    """When a plan has been checked: what to keep if the run gets no further."""


class Ending(NamedTuple):
    outcome: StoredResult | str
    """Or the error with which the run failed."""
    is_spent: bool
