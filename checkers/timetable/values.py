"""Values of a file that is known to be well-formed, where `null` means left out."""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import Any, TypeVar

from recovery.text.clock import parse_clock, parse_duration

Written = dict[str, Any]
"""An object as it stands in the file."""

_Default = TypeVar("_Default")
_PLAIN_CLOCK = re.compile(r"(\d{1,4}):([0-5]\d)(?::([0-5]\d))?", re.ASCII)
_seconds = lru_cache(maxsize=4096)(parse_duration)


def given(written: Written, key: str, default: Any) -> Any:
    value = written.get(key)
    return default if value is None else value


def names(written: Written, key: str, default: Iterable[str]) -> tuple[str, ...]:
    value = written.get(key)
    return tuple(default if value is None else map(str, value))


def duration(written: Written, key: str, default: _Default) -> int | _Default:
    value = written.get(key)
    return default if value is None else _seconds(value)


def time(written: Written, key: str, default: _Default) -> int | _Default:
    value = written.get(key)
    return default if value is None else clock(value)


def clock(value: object) -> int:
    """`parse_clock`, made faster: a large file holds tens of thousands of times."""
    return _clock_text(value) if type(value) is str else parse_clock(value)


@lru_cache(maxsize=1 << 16)
def _clock_text(text: str) -> int:
    """Cached because a plan repeats most times of its instance."""
    if match := _PLAIN_CLOCK.fullmatch(text):
        return int(match[1]) * 3600 + int(match[2]) * 60 + int(match[3] or 0)
    return parse_clock(text)
