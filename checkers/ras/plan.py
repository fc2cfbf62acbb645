"""Reading a plan: the competition's XML, or the same as data."""

import math
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple
from xml.parsers import expat

from checkers.ras.territory import Ends
from recovery.text.errors import InputError
from recovery.text.files import read_text
from recovery.text.words import shown

PARENTS = {
    "solution": None,
    "trains": "solution",
    "train": "trains",
    "movements": "train",
    "movement": "movements",
    "destination": "movements",
}
LATEST = 10**9


class Movement(NamedTuple):
    """A train's time on the arc between two nodes."""

    ends: Ends
    entry: float
    exit: float


class Journey(NamedTuple):
    """One train's movements, and its arrival if that is within the horizon."""

    train: str
    movements: list[Movement]
    arrival: float | None = None


def read_plan(source: Path | Mapping[str, Any]) -> list[Journey]:
    """The journeys in an XML file or in data, or an InputError if they break the format."""
    if isinstance(source, Path):
        return _XmlReader(str(source)).read(read_text(source))
    try:
        return [
            Journey(
                str(train["id"]),
                [_movement(movement) for movement in train["movements"]],
                _time(train, "destination") if train.get("destination") is not None else None,
            )
            for train in source["trains"]
        ]
    except (KeyError, TypeError, AttributeError):
        problem = 'this is no RAS plan. Give "trains", each with an "id" and "movements".'
    except ValueError as error:
        problem = str(error)
    raise InputError("plan", problem)


class _XmlReader:
    def __init__(self, source: str) -> None:
        self._source, self._parser = source, expat.ParserCreate()
        self._open: list[str] = []
        self._journeys: list[Journey] = []

    def read(self, text: str) -> list[Journey]:
        parser = self._parser
        parser.StartElementHandler = self._start
        parser.EndElementHandler = lambda _: self._open.pop()
        parser.EntityDeclHandler = self._refuse_entity
        try:
            parser.Parse(text, True)
            return self._journeys
        except expat.ExpatError as error:
            problem = f"broken XML ({expat.ErrorString(error.code)}). Correct the text there."
        except ValueError as error:
            problem = str(error)
        raise InputError(f"{self._source}, line {parser.CurrentLineNumber}", problem)

    def _refuse_entity(self, *_: object) -> None:
        raise ValueError("a plan declares no entities. Remove the DOCTYPE.")

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag not in PARENTS or PARENTS[tag] != next(reversed(self._open), None):
            nesting = "solution, trains, train, movements, and then movement or destination"
            raise ValueError(f"<{tag}> does not belong here. Nest {nesting}.")
        self._open.append(tag)
        if tag == "train":
            self._journeys.append(Journey(_given(attributes, "id"), []))
        elif tag == "movement":
            self._journeys[-1].movements.append(_movement(attributes))
        elif tag == "destination":
            self._journeys[-1] = self._journeys[-1]._replace(arrival=_time(attributes, "entry"))


def _given(attributes: Mapping[str, Any], key: str) -> str:
    if key not in attributes:
        raise ValueError(f'"{key}" is missing. Add it.')
    return str(attributes[key]).strip()


def _time(attributes: Mapping[str, Any], key: str) -> float:
    text = _given(attributes, key)
    try:
        seconds = float(text)
    except ValueError:
        seconds = math.nan
    if not abs(seconds) <= LATEST:
        raise ValueError(f'"{key}" is {shown(text)}. Write seconds, such as 3190.084.')
    return seconds


def _movement(attributes: Mapping[str, Any]) -> Movement:
    text = _given(attributes, "arc")
    if not (ends := re.fullmatch(r"\( *([0-9]{1,9}) *, *([0-9]{1,9}) *\)", text)):
        raise ValueError(f'"arc" is {shown(text)}. Write its two nodes, such as (1,3).')
    times = _time(attributes, "entry"), _time(attributes, "exit")
    return Movement((int(ends[1]), int(ends[2])), *times)
