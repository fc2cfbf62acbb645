"""Forms in which a controller states an incident or a pin, without knowing its flag."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple


@dataclass(frozen=True)
class Form:
    flag: str
    title: str
    template: str
    """The flag's text. A field is `{Label:kind}`, of the kind time, number, text, or some names."""


class DeskForms(NamedTuple):
    forms: Sequence[Form]
    names: Mapping[str, Sequence[str]]
    """For each kind of field, what an instance offers."""
