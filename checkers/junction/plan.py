"""Reading a plan, and refusing whatever breaks its format."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator

from recovery.text.clock import parse_clock
from recovery.text.document import Document
from recovery.text.validation import Strict, require_known_version, validate

VERSION = 1
Time = Annotated[int, BeforeValidator(parse_clock)]
Name = Annotated[str, BeforeValidator(lambda name: str(name) if type(name) is int else name)]


class Journey(Strict):
    """One train's route and times, as the plan's file gives them."""

    name: Name
    route: Name
    enters: list[Time]
    """When the train's head enters each circuit of the route."""
    exit: Time


class PlanFile(Strict):
    format: Literal["recover-junction-plan"]
    version: Literal[1]
    trains: list[Journey]
    cost: Any = None
    valid: Any = None
    conflicts: Any = None


def read_plan(document: Document) -> list[Journey]:
    """The journeys in a plan's file, or an InputError if it breaks the format."""
    if isinstance(document.data, dict):
        require_known_version(document, VERSION)
    return validate(PlanFile, document).trains
