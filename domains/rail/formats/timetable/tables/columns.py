"""The tables and their columns, which follow from the schema."""

from collections.abc import Iterable, Sequence
from typing import Any, get_args

from pydantic import BaseModel

from domains.rail.formats.timetable import schema
from recovery.text.sheets import Columns

Entry = dict[str, Any]
LANDMARK = "calls"


def _keys(*models: type[BaseModel]) -> list[str]:
    keys = dict.fromkeys(f.alias or name for m in models for name, f in m.model_fields.items())
    return sorted(keys, key=lambda key: key == "note")


def _columns(required: Sequence[str], keys: Iterable[str]) -> Columns:
    return Columns(required, [key for key in keys if key not in required])


EVENTS = [f"{side}_{key}" for side in ("from", "to") for key in _keys(schema.TrainEvent)]
TABLES = {
    "stations": _columns(["name"], _keys(schema.Station)),
    "junctions": _columns(["name"], _keys(schema.Junction)),
    "sections": _columns(["from", "to"], _keys(schema.Section)),
    "trains": _columns(["name"], (key for key in _keys(schema.Train) if key != "calls")),
    "calls": _columns(["train", "station"], _keys(schema.Call)),
    "connections": _columns(["from", "to", "station"], _keys(schema.Connection)),
    "dependencies": _columns(
        ["from_train", "to_train"], [*EVENTS, "min_time", "max_time", "break_cost", "note"]
    ),
    "turn_rounds": _columns(["from", "to"], _keys(schema.TurnRound)),
    "couplings": _columns(["from", "to"], _keys(schema.Coupling)),
    "spares": _columns(["name", "station"], _keys(schema.Spare)),
    "demand": _columns(["origin", "destination", "hour", "journeys"], ["note"]),
    "incidents": _columns(["type"], _keys(*get_args(schema.AnyIncident))),
    "observations": _columns(["train", "station", "time"], _keys(schema.Observation)),
    "pins": _columns(["type", "train"], _keys(*get_args(schema.AnyPin))),
    "stops": _columns(["stop_id", "station"], _keys(schema.Stop)),
    "portions": _columns(["train", "name", "stop_sequences"], _keys(schema.Portion)),
}
SETTINGS = Columns(["key", "value"])
GROUPS = {"defaults": _keys(schema.Defaults), "costs": _keys(schema.Costs)}
