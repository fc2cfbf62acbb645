"""The shape of a junction file. What its names mean is checked when it is resolved."""

from typing import Annotated, Any, Literal

from pydantic import Field

from domains.rail.formats.values import Duration, Gap, Name, Names, Time
from recovery.text.validation import Strict, published_schema

FORMAT = "recover-junction"
VERSION = 1
SecondsByType = dict[str, list[Annotated[int, Field(ge=0, le=86_400)]]]


class Block(Strict):
    """The track circuits behind one signal, in running order."""

    name: Name
    circuits: Names
    running: SecondsByType
    clearing: SecondsByType = {}
    release: Gap | None = None


class Route(Strict):
    name: Name
    blocks: Names


class Stop(Strict):
    name: Name
    circuits: Names
    dwell: Duration = 0
    departure: Time = 0


class Train(Strict):
    name: Name
    kind: Name = Field(alias="type")
    weight: Annotated[float, Field(ge=0.001, le=10**6)] = 1
    entry: Time
    exit: Time | None = None
    routes: Names
    stops: list[Stop] = []


class Reuse(Strict):
    """The rolling stock of one train forms another."""

    first: Name = Field(alias="from")
    second: Name = Field(alias="to")
    min_time: Duration = 0


class Connection(Reuse):
    """Passengers change from one train to another."""

    from_stop: Name | None = None
    to_stop: Name | None = None


class JunctionFile(Strict):
    """A control area, and the trains that are to cross it."""

    json_schema: str | None = Field(None, alias="$schema")
    format: Literal["recover-junction"]
    version: Literal[1]
    name: str | None = None
    aspects: Annotated[int, Field(ge=2, le=10)] = 3
    formation: Duration = 15
    release: Gap = 5
    blocks: list[Block]
    routes: list[Route]
    trains: list[Train]
    connections: list[Connection] = []
    reuses: list[Reuse] = []


def json_schema() -> dict[str, Any]:
    """What `junction.schema.json` holds."""
    return published_schema(JunctionFile, f"{FORMAT}, version {VERSION}")
