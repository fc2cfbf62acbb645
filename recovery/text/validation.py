"""Reading a document into a pydantic model, with errors in the user's words."""

from collections.abc import Mapping
from typing import Any, TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator
from pydantic_core import PydanticCustomError

from recovery.text.clock import shown
from recovery.text.document import Document, Place
from recovery.text.errors import suggest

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


class Strict(BaseModel):
    """An object of one of our formats: it has no unknown keys, and null means left out."""

    model_config = ConfigDict(extra="forbid", strict=True, frozen=True, allow_inf_nan=False)

    note: Any = None

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, written: Any) -> Any:
        if not isinstance(written, dict):
            return written
        keys = [field.alias or name for name, field in cls.model_fields.items()]
        for key in written:
            if key not in keys:
                context = {"key": key, "fix": suggest(str(key), keys)}
                raise PydanticCustomError("unknown_key", "unknown key", context)
        return {key: value for key, value in written.items() if value is not None}


Model = TypeVar("Model", bound=BaseModel)


def require_known_version(document: Document, known: int) -> None:
    """Ask before validating, since a newer file may break today's rules in any way."""
    version = document.data.get("version")
    if type(version) is int and version > known:
        problem = f"version {version} is newer than this program, which reads {known}."
        raise document.error(("version",), f"{problem} Upgrade recover.")


def validate(model: type[Model], document: Document) -> Model:
    """The model, or an InputError at the document's first fault."""
    document.refuse_repeated_keys()
    try:
        return model.model_validate(document.data)
    except ValidationError as errors:
        error = errors.errors(include_url=False)[0]
    place = _place(document.data, error["loc"])
    if error["type"] == "unknown_key":
        place = (*place, error["ctx"]["key"])
    elif error["type"] == "union_tag_invalid":
        place = (*place, error["ctx"]["discriminator"].strip("'"))
    raise document.error(place, _problem(error))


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
