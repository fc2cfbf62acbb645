"""Forms in which a controller states an incident or a pin, without knowing its flag."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

from recovery.situation.notices import Notice

FIELD = re.compile(r"\{([^:}]+):(\w+)\}")
FILE = "file"
"""The kind of the one field of a flag that takes a file."""


@dataclass(frozen=True)
class Form:
    flag: str
    title: str
    template: str
    """The flag's text. A field is `{Label:kind}`, of the kind time, end (a time that may be left
    out), number, text, file, or some names."""
    group: str = "Incidents"
    """The heading under which it is offered."""

    @cached_property
    def fields(self) -> Mapping[str, str]:
        """The kind of each field, by its label."""
        return dict(FIELD.findall(self.template))


class Gist(NamedTuple):
    """What a feed has reported, in a few words."""

    text: str
    weight: float = 0
    """The heaviest is listed first."""


class Effect(NamedTuple):
    """What an entry would do to a train or a flight. The desk asks if that is unlikely."""

    seconds: int = 0
    """How far from its published times it puts it."""
    finished: str = ""
    """Its name, if the entry comes too late since it has finished."""


class DeskForms(NamedTuple):
    forms: Sequence[Form]
    names: Mapping[str, Sequence[str]]
    """For each kind of field, what an instance offers."""
    gist: Callable[[Notice[Any]], Gist] = lambda notice: Gist(notice.text)
    effect: Callable[[Notice[Any]], Effect] = lambda _: Effect()


def grouped(group: str, *forms: Form) -> list[Form]:
    return [replace(form, group=group) for form in forms]
