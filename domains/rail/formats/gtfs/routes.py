"""Which of a feed's routes to take."""

import datetime
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import NamedTuple
from zoneinfo import ZoneInfo

from recovery.text import cells
from recovery.text.books import Book
from recovery.text.errors import InputError, suggest
from recovery.text.faults import Faults
from recovery.text.sheets import Columns

AGENCY = Columns(("agency_timezone",), ("agency_id", "agency_name"), has_own_extras=True)
ROUTES = Columns(
    ("route_id", "route_type"),
    ("agency_id", "route_short_name", "route_long_name"),
    has_own_extras=True,
)
# With the extended route types.
MODES = {
    "rail": (2, *range(100, 200), *range(300, 400)),
    "metro": (1, *range(400, 405), *range(500, 700)),
    "tram": (0, 5, *range(900, 1000)),
    "monorail": (12, 405),
    "funicular": (7, *range(1400, 1500)),
    "bus": (3, 11, *range(200, 300), *range(700, 900)),
    "ferry": (4, *range(1000, 1100), *range(1200, 1300)),
}
ON_RAILS = ("rail", "metro", "tram", "monorail", "funicular")
_MODE_OF = {kind: mode for mode, kinds in MODES.items() for kind in kinds}


@dataclass(frozen=True)
class Selection:
    """The options of an import."""

    date: datetime.date
    routes: Collection[str] = ()
    agencies: Collection[str] = ()
    modes: Collection[str] = ()
    start: int = 0
    end: int | None = None
    is_strict: bool = False
    is_service_fixed: bool = False


class Route(NamedTuple):
    name: str
    mode: str
    agency: str


@dataclass(frozen=True)
class Routes:
    zone: ZoneInfo
    agency: str
    by_id: Mapping[str, Route]
    named: Collection[str]
    """The ids of the routes that pass the filters by route and agency."""


def read_routes(book: Book, selection: Selection, faults: Faults) -> Routes:
    agencies = list(book.sheet("agency", AGENCY))
    if not agencies:
        raise InputError(str(book.path), "agency.txt lists no agency. Add one, with its time zone.")
    names = {row["agency_id"]: (row["agency_id"], row["agency_name"]) for row in agencies}
    wanted = _matching("--agency", selection.agencies, names)
    rows, by_id = {row["route_id"]: row for row in book.sheet("routes", ROUTES)}, {}
    for route, row in rows.items():
        with faults.caught():
            name = row["route_short_name"] or row["route_long_name"] or route
            by_id[route] = Route(name, row.take("route_type", mode_of), row["agency_id"])
    labels = {r: (r, row["route_short_name"], row["route_long_name"]) for r, row in rows.items()}
    named = _matching("--route", selection.routes, labels)
    if selection.agencies and len(agencies) > 1:
        named = {route for route in named if rows[route]["agency_id"] in wanted}
    title = " and ".join(sorted(names[agency][1] for agency in wanted)) if len(wanted) < 3 else ""
    return Routes(agencies[0].take("agency_timezone", cells.time_zone), title, by_id, named)


def mode_rank(mode: str) -> int:
    """A mode's place in the order of modes, the heaviest first."""
    return [*MODES, "other"].index(mode)


def mode_of(route_type: str) -> str:
    return _MODE_OF.get(cells.whole(route_type), "other")


def _matching(flag: str, given: Collection[str], names: Mapping[str, Collection[str]]) -> set[str]:
    found = set() if given else set(names)
    for name in given:
        own = {key for key, known in names.items() if name.casefold() in map(str.casefold, known)}
        if not own:
            choices = [one for known in names.values() for one in known if one]
            raise InputError(flag, f'the feed has no {flag[2:]} "{name}". {suggest(name, choices)}')
        found |= own
    return found
