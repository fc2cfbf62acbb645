"""Values of a file that is known to be well-formed, where `null` means left out."""

from collections.abc import Iterable
from typing import Any, TypeVar

from recovery.text.clock import parse_clock, parse_duration

Written = dict[str, Any]
"""An object as it stands in the file."""

_Default = TypeVar("_Default")


def given(written: Written, key: str, default: Any) -> Any:
    value = written.get(key)
    return default if value is None else value


def names(written: Written, key: str, default: Iterable[str]) -> tuple[str, ...]:
    value = written.get(key)
    return tuple(default if value is None else map(str, value))


def duration(written: Written, key: str, default: _Default) -> int | _Default:
    value = written.get(key)
    return default if value is None else parse_duration(value)


def time(written: Written, key: str, default: _Default) -> int | _Default:
    value = written.get(key)
    return default if value is None else parse_clock(value)
