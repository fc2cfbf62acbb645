"""Python's typed values as the texts that a flag or a table's cell takes."""

import re
from collections.abc import Container
from datetime import date, datetime, time, timedelta
from typing import TypeAlias
from urllib.parse import unquote
from zoneinfo import ZoneInfo

Time: TypeAlias = datetime | time | timedelta
"""A moment; a time of the schedule's day; or the time since its first midnight."""

_PARTING = re.compile(r"[@;,=>+]|%(?=[0-9A-Fa-f]{2})|\.(?=\.)|^\.")


def time_text(value: Time | date) -> str:
    """It loses nothing, so that the reader gets to refuse a part of a second or a negative time."""
    if isinstance(value, timedelta):
        seconds, rest = divmod(abs(value), timedelta(seconds=1))
        text = f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"
        return "-" * (value < timedelta()) + text + f".{rest.microseconds:06}" * bool(rest)
    if not isinstance(value, datetime | time):
        return value.isoformat()
    precision = "auto" if value.second or value.microsecond else "minutes"
    if isinstance(value, time) and value.tzinfo:
        zone = value.tzinfo.key if isinstance(value.tzinfo, ZoneInfo) else f"UTC{value:%z}"
        return f"{value.replace(tzinfo=None).isoformat(precision)} {zone}"
    return value.isoformat(timespec=precision)


def quoted(name: str, but: str = "") -> str:
    """A name for a flag's text: each character that would part it is written as in a URL."""
    return _PARTING.sub(lambda mark: mark[0] if mark[0] in but else f"%{ord(mark[0]):02X}", name)


def unquoted(text: str, names: Container[str]) -> str:
    """The name that a flag's text stands for. One that is known as it stands is left so."""
    return unquote(text) if "%" in text and text not in names else text
