"""What the server sends, as its OpenAPI description shows it."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict

from recovery.plan.explanation import OrderState
from recovery.plan.forms import Form
from recovery.situation.notices import Kind
from recovery.solving.result import Status
from recovery.storage.records import Network
from recovery.verdict import Violation


class Answer(BaseModel):
    model_config = ConfigDict(use_attribute_docstrings=True)


class Error(Answer):
    error: str
    others: list[str]
    """Further faults that were found in the same pass."""
    field: str | None = None
    """The label of the form's field that the error is about, if one is."""
    needs_confirming: bool = False
    """Whether a shift's change only looks like a slip, and is taken if sent as `confirmed`."""


class Catalogue(Answer):
    version: str
    examples: list[str]
    instances: list[Network]
    max_time_limit: int


class NoticeAnswer(Answer):
    """An incident or a pin in force."""

    id: str
    """As the incident `lift` takes it."""
    text: str
    kind: Kind
    flag: str
    value: str
    is_new: bool
    """Whether it was first given in this round."""
    typed: str = ""
    """If so, the value as it was given."""


class OrderAnswer(Answer):
    time: int
    clock: str
    who: str
    text: str
    state: OrderState
    actor: str = ""
    """Who must act. Like `reason` and `pin`, a run that an earlier release kept has none."""
    reason: str = ""
    pin: Mapping[str, str | Sequence[str]] | None = None
    """The `flag`, the `text` and any `more` texts that pin its decision."""
    instruction: str = ""
    """The `text` without its remarks."""
    amends: str = ""
    """The issued order that this new one replaces."""
    rank: int = 0
    """Its actor's place in a list of them."""


class MarginAnswer(Answer):
    """How near somebody comes to a limit."""

    who: str
    limit: str
    minutes: int
    time: int
    text: str


class InstanceAnswer(Answer):
    id: str
    domain: str
    format: str
    name: str
    title: str | None
    notes: Sequence[str]
    incidents: list[NoticeAnswer]
    """The incidents and pins of its files."""
    methods: Mapping[str, str]
    """The methods that take it, each with its summary."""
    objectives: Sequence[str]
    flags: Mapping[str, str]
    """The domain's incidents, each with its help."""
    file_flags: Sequence[str]
    forms: Sequence[Form]
    """For people to fill in. There are none if its format takes no incidents."""
    names: Mapping[str, Sequence[str]]
    """What may go into each kind of field."""


class Progress(Answer):
    runs_ahead: int
    seconds: float
    time_limit: float
    compiling: bool
    estimate: float | None
    """What the method reckons its best plan to cost. It is not checked."""
    lower_bound: float | None
    iterations: int


class AlternativeAnswer(Answer):
    text: str
    cost: float


class ResultAnswer(Answer):
    """The fields of `recover rail --json`."""

    status: Status
    valid: bool
    cost: float | None
    """As the checker computed it."""
    currency: str
    """Empty if the costs are points and no money."""
    lower_bound: float | None
    gap: float | None
    breakdown: Mapping[str, float]
    counts: Mapping[str, Mapping[str, int]]
    cost_without_pins: float | None
    pin_cost: float | None
    pin_cost_is_estimate: bool
    now: str | None
    incidents: list[NoticeAnswer] | None
    """Like `news`, it is null for a run that an earlier release kept."""
    news: list[str] | None
    orders: list[OrderAnswer] | None
    """Null if there was no time to work them out, as for a run that was stopped."""
    margins: list[MarginAnswer]
    alternatives: list[AlternativeAnswer]
    first_plan_cost: float | None
    first_plan_seconds: float | None
    seconds: float
    method: str
    iterations: int
    stopped_by: str
    reason: str | None
    clash: list[str]
    notes: list[str]


class RunAnswer(Answer):
    id: int
    submitted: str
    instance: str
    name: str
    domain: str
    incidents: Mapping[str, Sequence[str]]
    settings: Mapping[str, Any]
    status: Literal["queued", "running", "unfinished", "failed"] | Status
    """An unfinished run is another process's, or that of one that was killed."""
    cost: float | None
    currency: str
    error: str | None
    progress: Progress | None = None
    """While it is queued or running."""
    result: ResultAnswer | None = None
    """Once it has one. A list of runs leaves it out."""


class ListedRun(RunAnswer):
    shift: int | None
    """The shift that it was made in."""


class VerdictAnswer(Answer):
    valid: bool
    cost: float | None
    breakdown: Mapping[str, float]
    violations: Sequence[Violation]
    notes: Sequence[str]


class TableAnswer(Answer):
    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[str]]
    numbers: Sequence[int]
    """The columns that hold numbers."""
    caption: str


class ComparisonAnswer(Answer):
    """The fields of `recover compare --json`, and the same in words."""

    a: VerdictAnswer
    b: VerdictAnswer
    currency: str
    difference: float | None
    terms: list[dict[str, Any]]
    differences: list[dict[str, Any]]
    headline: str
    tables: list[TableAnswer]
