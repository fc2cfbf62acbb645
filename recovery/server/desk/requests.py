"""What the desk sends about a shift."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from recovery.server.requests import Body, File, Name, Upload

Text = Annotated[str, Field(max_length=1000)]


class Opening(Upload):
    """A new shift's instance, as one of `instance`, `data`, `files` and `example`."""

    instance: Name | None = None
    """The id of one that is kept."""
    values: dict[Name, Text] | None = None
    """For `files` that must be imported: what stands in the fields of their form."""
    tables: dict[Name, File] = Field({})
    """Likewise, the further files."""

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        return self._require_one("instance", "data", "files", "example")


class Addition(Body):
    """An entry, as a form's `title` with its `values` or its `file`, or as the flag's `text`."""

    flag: Name
    title: Name | None = None
    values: dict[Name, Text] | None = None
    file: File | None = None
    text: Text | None = None

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        return self._require_one("values", "file", "text")


class Lifting(Body):
    """An entry in force, as the list gives it."""

    flag: Name
    text: str


class Change(Body):
    """All of it is done, or nothing. To edit an entry, lift it and add another."""

    add: Addition | None = None
    lift: list[Lifting] = Field([], max_length=1000)
    now: Text | None = None
    objective: Name | None = None
    confirmed: bool = False
    """Whether to make a change that looks like a slip, such as a period that is already over."""


class Issue(Body):
    run: int
    alternative: int = 0
    now: Text | None = None
    """The present. It is needed if the shift has none yet."""
    despite_news: bool = False
    """Whether to issue a run that was made before the latest news. That stays in force."""


class Following(Body):
    follows: bool


class Corrections(Body):
    rows: list[list[Text]]
    """The table of assumptions, less its heading."""
