"""Where the airports with IATA codes are, by the `airportsdata` package."""

import csv
import re
from datetime import tzinfo
from functools import cache
from importlib.resources import files
from typing import NamedTuple
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from domains.air.problem.distances import Position

_MEMBER_STATES = "AT BE BG CY CZ DE DK EE ES FI FR GR HR HU IE IT LT LU LV MT NL PL PT RO SE SI SK"
_OWN_COUNTRY_CODE = "AX GF GP MF MQ RE YT"
"""Åland, and the outermost regions that are not listed under Spain or Portugal."""
_EU261_COUNTRIES = frozenset(f"{_MEMBER_STATES} {_OWN_COUNTRY_CODE} CH IS LI NO".split())
_EXEMPT = frozenset({"LYR", "ECN", "GEC"})
"""Svalbard and northern Cyprus, where the law of their listed countries does not reach."""
_ROW_WITH_CODE = re.compile(r'\n("[^"]*","([A-Z]{3})",.*)')


class Place(NamedTuple):
    """What is known of a real airport."""

    zone: tzinfo
    position: Position
    is_in_eu: bool
    """Whether EU261 holds there."""
    country: str


@cache
def place_of(code: str) -> Place | None:
    """The airport that has this IATA code today, if any."""
    heading, rows = _table()
    if (code := code.upper()) not in rows:
        return None
    row = next(csv.DictReader([heading, rows[code]]))
    try:
        zone = ZoneInfo(row["tz"])
    except (ZoneInfoNotFoundError, ValueError):  # the zone is newer than this machine's list
        return None
    is_in_eu = row["country"] in _EU261_COUNTRIES and code not in _EXEMPT
    return Place(zone, (float(row["lat"]), float(row["lon"])), is_in_eu, row["country"])


@cache
def _table() -> tuple[str, dict[str, str]]:
    """The heading, and each code's row as text: `airportsdata.load` takes ten times as long."""
    text = files("airportsdata").joinpath("airports.csv").read_text(encoding="utf-8")
    return text[: text.index("\n")], {code: row for row, code in _ROW_WITH_CODE.findall(text)}
