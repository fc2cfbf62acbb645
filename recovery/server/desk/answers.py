"""What the server tells of a shift."""

from collections.abc import Mapping, Sequence
from typing import Literal

from pydantic import Field

from recovery.plan.forms import Form
from recovery.server.answers import Answer
from recovery.server.desk.requests import Lifting
from recovery.situation.notices import Kind
from recovery.storage.shifts import Shift, ShiftRun

SourceState = Literal["waiting", "live", "stale", "down", "broken"]
Cause = Literal["past", "overruled", "future"]
"""A pin is past, or what happened contradicts it; an actual time is after the present."""


class Entry(Answer):
    """An incident, a pin or an actual time that is in force."""

    id: str
    """It may change until a plan is issued with it."""
    kind: Kind
    flag: str
    text: str
    title: str
    """That of the form which gives the text. For a live one, its gist."""
    values: Mapping[str, str]
    """What would stand in that form's fields."""
    is_filed: bool
    """Whether it comes from the instance's files."""
    is_live: bool
    """Whether it comes from a feed, whose next snapshot replaces it."""
    is_new: bool
    """Whether the issued plan was made without it."""
    ends_next_day: bool = False
    """Whether its period does, though its values have no date."""


class SetAside(Entry):
    """An entry that has left the list, though nobody has lifted it."""

    cause: Cause


class Listing(Answer):
    """All that the shift's next run solves."""

    entries: list[Entry]
    set_aside: list[SetAside] = Field([])
    """Since the last issue."""
    notes: list[str]
    objective: str | None
    currency: str


class ShiftForms(Answer):
    """What can be done in a shift."""

    forms: Sequence[Form]
    """There are none if its format takes no incidents."""
    names: Mapping[str, Sequence[str]]
    """What may go into each kind of field."""
    help: Mapping[str, str]
    """How each flag's text is written."""
    methods: Mapping[str, str]
    objectives: Sequence[str]
    max_time_limit: int
    takes_feed: bool
    """Whether it can follow TripUpdates, and serve them."""
    is_imported: bool


class SourceAnswer(Answer):
    name: str
    """A file's name or a host's, and no more of its address."""
    state: SourceState
    problem: str


class FeedAnswer(Answer):
    """The feed that the server was told to follow."""

    sources: list[SourceAnswer]
    least_gain: float
    """What a plan must save to be proposed, while the issued orders can be kept."""
    shift: int | None
    """The shift that follows it."""
    use: str
    """How many updates of the last snapshot were used."""
    notes: Sequence[str]
    clash: str
    """Why the last snapshot was not taken in, such as that its time jumps ahead."""


class Proposal(Answer):
    run: int
    gain: float | None
    """Over keeping the issued orders with the new delays. Null if they cannot be kept."""


class ShiftAnswer(Answer):
    shift: Shift
    runs: list[ShiftRun]
    """The newest first."""
    working: list[int]
    """Those of the runs that are queued or running."""
    feed: FeedAnswer | None
    proposal: Proposal | None


class ImportForm(Answer):
    title: str
    """What the files are, such as "a GTFS feed"."""
    fields: Mapping[str, str]
    """The label of each of the `values`."""
    required: list[str]
    tables: Mapping[str, str]
    """The label of each further file that it takes."""


class Opened(Answer):
    """The new shift, or else the form without which its files cannot be imported."""

    shift: int | None = None
    form: ImportForm | None = None


class Changed(Answer):
    added: list[Lifting]
    """What has come into force, as `lift` takes it. The domain may have completed a text."""
    remarks: list[str]
    """What else the change has done, such as replacing an entry."""


class Assumptions(Answer):
    """What an import has assumed."""

    remarks: list[str]
    columns: list[str]
    """There are none if the importer takes no corrections."""
    rows: list[list[str]]
