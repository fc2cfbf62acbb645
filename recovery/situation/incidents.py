"""Incidents, pins and actual times as objects. Each stands for a flag, and becomes its text."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from datetime import timedelta
from typing import ClassVar

from recovery.text.clock import format_duration
from recovery.text.memory import GivenFiles
from recovery.text.values import Time, quoted


class FlagWriter:
    """Writes the parts of a flag's text for one instance. A ValueError says what to give."""

    def __init__(self, time_text: Callable[[Time], str], files: GivenFiles) -> None:
        self._time_text, self.files = time_text, files

    def name(self, name: str, but: str = "") -> str:
        """The characters in `but` keep their meaning."""
        if not isinstance(name, str | int) or not str(name).strip():
            raise ValueError(f"{name!r} is no name. Give a str.")
        return quoted(str(name), but)

    def time(self, value: Time | None) -> str:
        """Empty for None."""
        if value is not None and not isinstance(value, Time):
            raise ValueError(f"{value!r} is no time. Give a datetime, a time or a timedelta.")
        return "" if value is None else self._time_text(value)

    def duration(self, value: timedelta | None) -> str:
        """Empty for None."""
        if value is None:
            return ""
        if not isinstance(value, timedelta):
            raise ValueError(f"{value!r} is no duration. Give a timedelta.")
        if value < timedelta() or value.microseconds:
            raise ValueError("a duration is negative, or has a part of a second. Correct it.")
        return format_duration(value // timedelta(seconds=1))

    def joined(self, *parts: str, **keys: object) -> str:
        """Parts and keys, as in "A..B,17:00-18:00,speed=40". Those with no value are left out."""
        given = (f"{key}={value}" for key, value in keys.items() if value not in (None, ""))
        return ",".join([*filter(None, parts), *given])


class Incident(ABC):
    """Anything that a flag can say of the day: an incident, a pin, an actual time or a feed.

    Each domain has its own, such as `domains.rail.Delay`.
    """

    domain: ClassVar[str]
    flag: ClassVar[str]

    @abstractmethod
    def text(self, write: FlagWriter) -> str:
        """What would follow the flag on the command line."""
