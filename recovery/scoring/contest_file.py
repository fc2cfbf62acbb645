"""A contest as a TOML file describes it. The flags of `recover score` are put in the same form."""

import tomllib
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from recovery.scoring.limits import JobLimits, megabytes
from recovery.solving.settings import LARGEST_SEED, MOST_WORKERS
from recovery.text.document import Document
from recovery.text.errors import InputError
from recovery.text.files import read_text
from recovery.text.validation import Strict, require_known_version, validate

VERSION = 1
KINDS = {
    "method": ("params", "sapi_model", "workers"),
    "command": ("files", "workers"),
    "plans": (),
    "published": (),
}
"""Each kind of entrant, and the keys that only some kinds take."""

Name = Annotated[str, Field(min_length=1)]
Names = Annotated[list[Name], BeforeValidator(lambda one: [one] if isinstance(one, str) else one)]
Workers = Annotated[int, Field(ge=1, le=MOST_WORKERS)]


class LimitsEntry(Strict):
    time_limit: Annotated[float, Field(ge=0.001, le=10**9)] | None = None
    memory_limit: Annotated[float, BeforeValidator(megabytes)] | None = None
    iterations: Annotated[int, Field(ge=0, le=10**18)] | None = None
    workers: Workers | None = None
    grace: Annotated[float, Field(ge=0)] | None = None
    best_known: Name | None = None
    objective: Name | None = None

    def limits(self) -> JobLimits:
        return JobLimits(
            self.time_limit, self.memory_limit, self.iterations, self.workers, self.grace
        )


class SetEntry(LimitsEntry):
    name: Name
    paths: Annotated[Names, Field(min_length=1)]


class EntrantEntry(Strict):
    name: Name | None = None
    sets: Names = Field(default_factory=list)
    workers: Workers | None = None
    method: Name | None = None
    params: dict[str, Any] = Field(default_factory=dict)
    sapi_model: Name | None = None
    command: Annotated[list[str], Field(min_length=1)] | None = None
    files: Names = Field(default_factory=list)
    plans: Name | None = None
    published: Name | None = None

    @model_validator(mode="after")
    def _is_of_one_kind(self) -> Self:
        kinds = self.model_fields_set.intersection(KINDS)
        if len(kinds) != 1:
            raise ValueError(f"an entrant has one of the keys {', '.join(KINDS)}. Give just one.")
        (kind,) = kinds
        for key in self.model_fields_set.difference(KINDS[kind], (kind, "name", "sets", "note")):
            raise ValueError(f'"{key}" does not go with "{kind}". Remove it.')
        return self


class ContestEntry(LimitsEntry):
    version: Literal[1] = 1
    title: Name | None = None
    seeds: list[Annotated[int, Field(ge=0, le=LARGEST_SEED)]] = Field(default=[0], min_length=1)
    points: list[Annotated[float, Field(ge=0)]] = Field(default_factory=list)
    rank_by: Literal["score", "points"] = "score"
    sets: list[SetEntry] = Field(default_factory=list)
    entrants: list[EntrantEntry] = Field(default_factory=list)


def read_contest_file(path: Path) -> tuple[ContestEntry, Document]:
    """A contest file's validated content, and the document in which to point at faults."""
    try:
        document = Document(str(path), tomllib.loads(read_text(path)))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        fix = "Correct the text there; a path with backslashes goes in single quotes."
        raise InputError(str(path), f"broken TOML: {error}. {fix}") from None
    require_known_version(document, VERSION)
    return validate(ContestEntry, document), document
