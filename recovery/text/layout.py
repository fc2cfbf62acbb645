"""JSON laid out for reading: one line for each call, change or other innermost object."""

import json
from collections.abc import Mapping

_one_line = json.JSONEncoder(ensure_ascii=False).encode


def readable_json(data: object) -> str:
    return _laid_out(data, "") + "\n"


def _laid_out(value: object, indent: str) -> str:
    inner = indent + "  "
    if isinstance(value, list) and any(map(_holds_object, value)):
        lines = ",\n".join(inner + _laid_out(member, inner) for member in value)
        return f"[\n{lines}\n{indent}]"
    if isinstance(value, Mapping) and not indent:
        lines = ",\n".join(
            f"{inner}{json.dumps(k)}: {_laid_out(v, inner)}" for k, v in value.items()
        )
        return f"{{\n{lines}\n}}"
    if isinstance(value, Mapping) and any(map(_holds_object, value.values())):
        members = (f"{json.dumps(k)}: {_laid_out(v, indent)}" for k, v in value.items())
        return f"{{{', '.join(members)}}}"
    return _one_line(value)


def _holds_object(value: object) -> bool:
    if isinstance(value, list):
        return any(map(_holds_object, value))
    return not isinstance(value, str) and isinstance(value, Mapping)
