"""Dates, times and flights in messages, written as in the files."""

from datetime import date

from checkers.roadef.problem import DAY, Key


def dated(day: int) -> str:
    return f"{date.fromordinal(day):%d/%m/%y}"


def moment(time: int) -> str:
    return f"{dated(time // DAY)} {time % DAY // 60:02}:{time % 60:02}"


def named(key: Key) -> str:
    return f"flight {key.number} of {dated(key.day)}"


def counted(count: int, thing: str) -> str:
    return f"{count} {thing}" if count == 1 else f"{count} {thing}s"
