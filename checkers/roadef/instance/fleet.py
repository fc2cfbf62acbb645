"""aircraft.csv and position.csv."""

from collections.abc import Mapping

from checkers.roadef import values
from checkers.roadef.folder import END_MARK, Folder, Row
from checkers.roadef.problem import Aircraft, Maintenance, Wanted
from checkers.roadef.solution import CANCELLED
from checkers.roadef.values import Parser
from recovery.text.words import shown

MAX_AIRCRAFT = 10_000

_AIRCRAFT = "id model family F/B/E range hourly-cost turn-round transit origin maintenance"
_MAINTENANCE = "airport-date-time-date-time-minutes"
_wanted_count = values.whole(0, MAX_AIRCRAFT)


def read_aircraft(folder: Folder, airport: Parser[str]) -> dict[str, Aircraft]:
    fleet: dict[str, Aircraft] = {}
    families: dict[str, str] = {}
    for row in folder.table("aircraft.csv", _AIRCRAFT, is_vital=True):
        with folder.reading(row, *row.words[:2]):
            aircraft = _take_aircraft(row, airport)
            if aircraft.id in fleet:
                raise row.repeats(f"aircraft {aircraft.id}", "id")
            if aircraft.id == CANCELLED:
                raise row.error(f'in a plan, "{CANCELLED}" means no aircraft. Rename it.', "id")
            if len(fleet) == MAX_AIRCRAFT:
                raise row.error(f"there are over {MAX_AIRCRAFT} aircraft. Split the fleet.", "id")
            family = families.setdefault(aircraft.model, aircraft.family)
            if family != aircraft.family:
                problem = f"an earlier {aircraft.model} is of family {family}."
                raise row.error(f"{problem} Give a model one family.", "family")
            fleet[aircraft.id] = aircraft
    return fleet


def read_positions(
    folder: Folder, airport: Parser[str], fleet: Mapping[str, Aircraft]
) -> dict[str, list[Wanted]]:
    models = dict.fromkeys(aircraft.model for aircraft in fleet.values())
    model = values.one_of(models, "a model of aircraft.csv")
    positions: dict[str, list[Wanted]] = {}
    for row in folder.table("position.csv", f"airport model F/B/E count ... {END_MARK}"):
        with folder.reading(row):
            code = row.take("airport", airport)
            if code in positions:
                raise row.error(f"{code} is already on an earlier line. Join the two.")
            positions[code] = []
            while row.has_more() and not row.skip(END_MARK):
                wanted = row.take("model", model), row.take("F/B/E", values.seats)
                positions[code].append(Wanted(*wanted, row.take("count", _wanted_count)))
            if sum(wanted.aircraft for wanted in positions[code]) > MAX_AIRCRAFT:
                raise row.error(f"over {MAX_AIRCRAFT} aircraft are wanted here. Lower the counts.")
    return positions


def _take_aircraft(row: Row, airport: Parser[str]) -> Aircraft:
    return Aircraft(
        id=row.take("id", str),
        model=row.take("model", str),
        family=row.take("family", str),
        seats=row.take("F/B/E", values.seats),
        range=row.take("range", values.count),
        hourly_cost=row.take("hourly cost", values.amount),
        turn_round=row.take("turn-round", values.count),
        transit=row.take("transit", values.count),
        origin=row.take("origin", airport),
        maintenance=_take_maintenance(row, airport),
    )


def _take_maintenance(row: Row, airport: Parser[str]) -> Maintenance | None:
    written = row.take("maintenance", str)
    if written == "NULL":
        return None
    pieces = written.rsplit("-", _MAINTENANCE.count("-"))
    if len(pieces) <= _MAINTENANCE.count("-"):
        raise row.error(f"{shown(written)} is not a maintenance. Write NULL or {_MAINTENANCE}.")
    part = row.part(pieces, _MAINTENANCE.replace("-", " "))
    return Maintenance(
        part.take("maintenance airport", airport),
        *part.take_period(),
        part.take("maintenance minutes", values.count),
    )
