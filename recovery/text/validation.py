"""Reading a document into a pydantic model, with errors in the user's words."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any, TypeVar

from pydantic import (
    BaseModel,
    ConfigDict,
    ValidationError,
    ValidationInfo,
    ValidatorFunctionWrapHandler,
    model_validator,
)
from pydantic_core import PydanticCustomError

from recovery.text.document import Document, Place
from recovery.text.errors import suggest
from recovery.text.faults import Faults
from recovery.text.limits import MOST_ENTRIES, MOST_FAULTS
from recovery.text.words import shown

_EXPECTED = {
    "bool_type": "true or false",
    "dict_type": "an object in curly brackets",
    "finite_number": "a finite number",
    "float_type": "a number, with no quotes",
    "int_type": "a whole number, with no quotes",
    "list_type": "a list in square brackets",
    "model_attributes_type": "an object in curly brackets",
    "model_type": "an object in curly brackets",
    "string_type": "text in double quotes",
    "string_unicode": "valid Unicode text",
    "greater_than": "more than {gt}",
    "greater_than_equal": "{ge} or more",
    "less_than_equal": "{le} or less",
    "literal_error": "{expected}",
    "string_too_short": "some text",
    "too_short": "a list of at least {min_length}",
    "too_long": "a list of at most {max_length}",
}


@dataclass
class _Tally:
    """How many faults a validation has found so far."""

    faults: int = 0


class Strict(BaseModel):
    """An object of one of our formats: it has no unknown keys, and null means left out."""

    model_config = ConfigDict(extra="forbid", strict=True, frozen=True, allow_inf_nan=False)

    note: Any = None

    @model_validator(mode="wrap")
    @classmethod
    def _until_enough_faults(
        cls, written: Any, validated: ValidatorFunctionWrapHandler, info: ValidationInfo
    ) -> Any:
        """Passes over the objects after the last fault to list. pydantic would keep every fault."""
        tally = info.context or _Tally()
        if (earlier := tally.faults) >= MOST_FAULTS:
            return None
        try:
            return validated(cls._given_keys(written))
        except ValueError as error:
            count = error.error_count() if isinstance(error, ValidationError) else 1
            tally.faults = earlier + count
            raise

    @classmethod
    def _given_keys(cls, written: Any) -> Any:
        if not isinstance(written, dict):
            return written
        keys = _keys_of(cls)
        for key, value in written.items():
            if key not in keys:
                context = {"key": key, "fix": suggest(str(key), keys)}
                raise PydanticCustomError("unknown_key", "unknown key", context)
            if type(value) is not str and key != "note" and _entries_in(value) > MOST_ENTRIES:
                raise PydanticCustomError("too_many", "too many entries", {"key": key})
        return {key: value for key, value in written.items() if value is not None}


@cache
def _keys_of(model: type[BaseModel]) -> dict[str, None]:
    return dict.fromkeys(field.alias or name for name, field in model.model_fields.items())


def _entries_in(value: object) -> int:
    """The length of a list, or of all the lists in an object."""
    if isinstance(value, dict):
        return sum(len(own) if isinstance(own, list) else 1 for own in value.values())
    return len(value) if isinstance(value, list) else 0


Model = TypeVar("Model", bound=BaseModel)


def require_known_version(document: Document, known: int) -> None:
    """Refuses a newer file. Call it before validating: such a file may break any rule of today."""
    version = document.data.get("version")
    if type(version) is int and version > known:
        problem = f"version {version} is newer than this program, which reads {known}."
        raise document.error(("version",), f"{problem} Upgrade recover.")


def validate(model: type[Model], document: Document) -> Model:
    """The model, or an InputError with the document's faults."""
    faults = Faults()
    valid, _ = sound_part(model, document, faults)
    faults.raise_any()
    return valid


def sound_part(model: type[Model], document: Document, faults: Faults) -> tuple[Model, Document]:
    """The model and document without their faulty list entries, whose faults go to `faults`.

    The other entries can then still be looked into.
    """
    with faults.caught():
        document.refuse_repeated_keys()
    try:
        return model.model_validate(document.data, context=_Tally()), document
    except ValidationError as errors:
        listed = errors.errors(include_url=False)[:MOST_FAULTS]
        found = [_located(document.data, error) for error in listed]
    for place, problem in found:
        faults.add(document.error(place, problem))
    if not all(len(place) > 1 and isinstance(place[1], int) for place, _ in found):
        faults.raise_any()
    rest = _without(document, {(place[0], place[1]) for place, _ in found}, faults)
    return sound_part(model, rest, faults)


def _without(document: Document, entries: set[tuple[Any, Any]], faults: Faults) -> Document:
    data, numbers = dict(document.data), {}
    for key in {key for key, _ in entries}:
        numbers[key] = [n for n in range(len(data[key])) if (key, n) not in entries]
        data[key] = [data[key][number] for number in numbers[key]]
    for entry in (document.data[key][number] for key, number in entries):
        if isinstance(entry, dict):
            faults.lost |= {
                str(entry.get("name")),
                frozenset(str(entry.get(k)) for k in ("from", "to")),
            }

    def locate(place: Place) -> str:
        is_entry = len(place) > 1 and place[0] in numbers
        return document.where(
            (place[0], numbers[place[0]][int(place[1])], *place[2:]) if is_entry else place
        )

    return Document(document.source, data, locate=locate)


def _located(data: Any, error: Mapping[str, Any]) -> tuple[Place, str]:
    place = _place(data, error["loc"])
    if error["type"] in ("unknown_key", "too_many"):
        place = (*place, error["ctx"]["key"])
    elif error["type"] == "union_tag_invalid":
        place = (*place, error["ctx"]["discriminator"].strip("'"))
    return place, _problem(error)


def _place(data: Any, location: Place) -> Place:
    """pydantic's location, less the names that it gives to the members of a union."""
    place = []
    for step in location:
        if step in data if isinstance(data, dict) else isinstance(data, list) and type(step) is int:
            place.append(step)
            data = data[step]
    return place


def _problem(error: Mapping[str, Any]) -> str:
    context = error.get("ctx", {})
    match error["type"]:
        case "value_error":
            return str(context["error"])
        case "unknown_key":
            return f"{shown(context['key'])} is not a key of this object. {context['fix']}"
        case "too_many":
            return f"it has over {MOST_ENTRIES:,} entries, which is the limit. Leave some out."
        case "missing":
            return f'"{error["loc"][-1]}" is missing. Add it.'
        case "union_tag_not_found":
            return f"{context['discriminator']} is missing. Add it.".replace("'", '"')
        case "union_tag_invalid":
            known = context["expected_tags"].replace("'", "").split(", ")
            return f'"{context["tag"]}" is not a known type. {suggest(context["tag"], known)}'
        case kind if kind in _EXPECTED:
            expected = _EXPECTED[kind].format(**context).replace("'", '"')
            return f"{shown(error['input'])} is not allowed here. Write {expected}."
    return f"{shown(error['input'])} is not allowed here. {error['msg']}."


def published_schema(model: type[BaseModel], title: str) -> dict[str, Any]:
    """The JSON Schema that we ship for a format."""
    schema = model.model_json_schema()
    for definition in [schema, *schema["$defs"].values()]:
        for key, value in definition["properties"].items():
            # Defaults are stored as seconds, which is not how they are written.
            value.pop("default", None)
            value.pop("title", None)
            if key not in definition.get("required", ()) and not _takes_null(value):
                definition["properties"][key] = {"anyOf": [value, {"type": "null"}]}
    dialect = "https://json-schema.org/draft/2020-12/schema"
    return {"$schema": dialect, **schema, "title": title}


def _takes_null(value: dict[str, Any]) -> bool:
    return not value or {"type": "null"} in value.get("anyOf", ())
