"""The values in an airline's cells and flags. A parser's ValueError says how to write one."""

import re
from collections.abc import Callable, Iterable
from typing import TypeVar

from domains.air.problem.entities import DAY, UNLIMITED
from domains.air.problem.facts import Share
from domains.air.problem.limits import MAX_COUNT
from domains.air.problem.spelling import CABIN_NAMES, LEG_SEPARATOR, UnknownNameError, folded
from recovery.text import cells
from recovery.text.errors import suggest
from recovery.text.values import unquoted
from recovery.text.words import shown

T = TypeVar("T")
Parser = Callable[[str], T]

SURFACE_FAMILY = "TranspCom"
"""The family that marks a surface shuttle, where the column `surface` is empty."""
KIND_NAMES = {"D": "domestic", "C": "continental", "I": "intercontinental"}
DIRECTION_NAMES = {False: "outbound", True: "inbound"}
NO_LIMIT = "unlimited"
LONGEST_NAME = 100
MOST_PERCENT = 1000


class Register:
    """The names of one kind of thing, each as it was first spelt."""

    def __init__(self, what: str, names: Iterable[str] = ()) -> None:
        self._what, self._names = what, {folded(name): name for name in names}

    def __contains__(self, text: object) -> bool:
        return folded(str(text)) in self._names

    @property
    def names(self) -> list[str]:
        return list(self._names.values())

    def find(self, text: str) -> str:
        text = unquoted(text, self)
        if (found := self._names.get(folded(text))) is None:
            raise UnknownNameError(self._what, text, self._names.values())
        return found

    def add(self, text: str, parse: Parser[str] | None = None) -> str:
        return self._names.setdefault(folded(text), (parse or name)(text))

    def add_new(self, text: str) -> str:
        if text in self:
            raise ValueError(f"{self._what} {shown(text)} is on an earlier row too. Keep one.")
        return self.add(text)


def name(text: str) -> str:
    plain = " ".join(text.split())
    if len(plain) > LONGEST_NAME or not plain.isprintable():
        raise ValueError(f"{shown(text)} is no name. Use at most {LONGEST_NAME} plain characters.")
    if re.fullmatch(r"#(N/A|[A-Z/0]+[!?])|\d[.,]\d+E\+\d+", plain):
        raise ValueError(f"a spreadsheet has turned this name into {plain}. Type it again.")
    return plain


def flight_name(text: str) -> str:
    if LEG_SEPARATOR.search(text) or "@" in text:
        raise ValueError(f"{shown(text)} has one of @ + > , ; |, which part flights. Remove it.")
    return name(text)


def choice(meanings: dict[str, T], **others: T) -> Callable[[str], T]:
    """The `others` are understood but not offered."""
    known = meanings | others

    def parse(text: str) -> T:
        if (word := text if text in known else cells.key(text)) not in known:
            raise ValueError(f"{shown(text)} is not allowed. {suggest(text, meanings)}")
        return known[word]

    return parse


def _letter(names: dict[str, str], **others: str) -> Parser[str]:
    return choice({word: letter for letter, word in names.items()}, **others)


cabin = _letter(CABIN_NAMES, f="F", b="B", c="B", j="B", e="E", y="E")
kind = _letter(KIND_NAMES, d="D", c="C", i="I")
is_yes = choice({"yes": True, "no": False}, y=True, n=False, true=True, false=False)
is_inbound = choice({"outbound": False, "inbound": True}, a=False, r=True, **{"return": True})


def cabins(text: str) -> list[str]:
    return [cabin(word) for word in LEG_SEPARATOR.sub(" ", text).split()]


def count(text: str) -> int:
    return _bounded(cells.whole(text), text)


def positive(text: str) -> int:
    return _bounded(cells.whole(text), text, least=1)


def limit(text: str) -> int:
    if text.endswith("%"):
        where = (
            "Only a disruption, or --capacity, takes a share of departures, arrivals or movements"
        )
        raise ValueError(f"{shown(text)} is a share. {where}. Write a whole number here.")
    return MAX_COUNT if text.lower() == NO_LIMIT else count(text)


def limit_or_share(text: str) -> int | Share:
    if not text.endswith("%"):
        return limit(text)
    if (percent := count(text[:-1].strip())) > MOST_PERCENT:
        raise ValueError(f"{shown(text)} is out of range. Stay from 0% to {MOST_PERCENT}%.")
    return Share(percent)


def limit_text(value: int | Share) -> int | str:
    """A limit as `limit_or_share` reads it."""
    if isinstance(value, Share):
        return f"{value.percent}%"
    return NO_LIMIT if value == MAX_COUNT else value


def optional(parse: Parser[T]) -> Parser[T | None]:
    """A parser that also takes `unlimited`, as None."""
    return lambda text: None if text.lower() == NO_LIMIT else parse(text)


def period(text: str) -> int:
    """The minutes in which an airport's movements are counted."""
    if not 1 <= (length := minutes(text)) <= DAY:
        raise ValueError(f"{shown(text)} is out of range. Stay from 1 to {DAY} minutes.")
    return length


def early_minutes(text: str) -> int:
    if (early := minutes(text)) > DAY:
        raise ValueError(f"{shown(text)} is over a day. Stay from 0 to {DAY} minutes.")
    return early


def seats(text: str) -> int:
    return UNLIMITED if text.lower() == NO_LIMIT else count(text)


def minutes(text: str) -> int:
    """A bare number, or a duration with its unit."""
    return count(text) if re.fullmatch(r"[-+\d.,\seE]+", text) else duration(text)


def duration(text: str) -> int:
    whole_minutes, seconds = divmod(cells.duration(text), 60)
    if seconds:
        raise ValueError(f"{shown(text)} holds a part of a minute. Round it to whole minutes.")
    return _bounded(whole_minutes, text)


def _bounded(number: int, text: str, least: int = 0) -> int:
    if not least <= number <= MAX_COUNT:
        raise ValueError(f"{shown(text)} is out of range. Stay from {least} to {MAX_COUNT}.")
    return number
