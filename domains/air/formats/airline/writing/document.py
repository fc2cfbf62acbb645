"""A schedule in the airline format, as JSON data or as tables, with every default written out."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

from domains.air.formats.airline.layout import CREW_LIMITS, TABLES, VERSION
from domains.air.formats.airline.routes import NO_FLIGHTS
from domains.air.formats.airline.writing import crew_rows, fact_rows, rule_rows, schedule_rows
from domains.air.formats.airline.writing.cells import Rows
from domains.air.problem.crews.entities import Crewing
from domains.air.problem.names import Names
from domains.air.problem.problem import Problem
from recovery.text.books import Tables

_WRITERS: dict[str, Callable[[Problem, Names], Rows]] = {
    "flights": schedule_rows.flights,
    "aircraft": schedule_rows.aircraft,
    "bookings": schedule_rows.bookings,
    "disruptions": fact_rows.disruptions,
    "actuals": fact_rows.actuals,
    "airports": rule_rows.airports,
    "capacities": rule_rows.capacities,
    "curfews": rule_rows.curfews,
    "turn_rounds": rule_rows.turn_rounds,
    "maintenance": rule_rows.maintenance,
    "bans": rule_rows.bans,
    "partners": schedule_rows.partners,
    "distances": rule_rows.distances,
    "positions": schedule_rows.positions,
    "costs": schedule_rows.costs,
    "rights": schedule_rows.rights,
}
_CREW_WRITERS: dict[str, Callable[[Crewing, Names], Rows]] = {
    "crews": crew_rows.crews,
    "rosters": crew_rows.rosters,
    "crew_needs": crew_rows.needs,
    "crew_history": crew_rows.history,
    CREW_LIMITS: crew_rows.limits,
}


def document_of(problem: Problem, *, is_challenge: bool) -> dict[str, Any]:
    """The canonical JSON form. The window opens at the present."""
    zone = problem.names.zones.implied(None)
    settings = {
        "rules": "challenge" if is_challenge else "airline",
        "time_zone": zone and str(zone),
        "start": problem.names.stamp(problem.start),
        "end": problem.names.stamp(problem.end),
        "notice_minutes": problem.notice_minutes,
        "currency": problem.prices.currency or None,
        "passenger_rights": "challenge" if problem.prices.rights is None else "own",
        "extra_flights": problem.allows_extra_flights,
        "ferries": problem.allows_ferries,
        "crew_rules": problem.crewing and crew_rows.rules_name(problem.crewing.rules),
    }
    tables = {
        name: list(map(_filled, write(problem, problem.names))) for name, write in _WRITERS.items()
    }
    if crewing := problem.crewing:
        for name, write_crews in _CREW_WRITERS.items():
            tables[name] = list(map(_filled, write_crews(crewing, problem.names)))
    return {"format": "airline", "version": VERSION, "settings": _filled(settings), **tables}


def tables_of(document: Mapping[str, Any]) -> Tables:
    """The canonical form as tables. A column that no row fills is left out, unless required."""
    settings = {"version": document["version"], **document["settings"]}
    by_name = {name: document[name] for name in (*_WRITERS, *_CREW_WRITERS) if name in document}
    if not by_name.get(CREW_LIMITS):
        by_name.pop(CREW_LIMITS, None)
    by_name["settings"] = [{"setting": name, "value": value} for name, value in settings.items()]
    by_name["distances"] = with_all_minutes(document["distances"])
    tables = {}
    for name, rows in by_name.items():
        columns = list(dict.fromkeys([*(c for row in rows for c in row), *TABLES[name].required]))
        columns = columns or list(TABLES[name].optional)
        tables[name] = columns, [[cell_of(row.get(column)) for column in columns] for row in rows]
    return tables


def with_all_minutes(distances: Iterable[dict[str, Any]]) -> list[dict[str, Any]]:
    """The distances of the JSON form as a table has them, where an empty cell is a fault."""
    return [row | {"minutes": cell_of(row.get("minutes"), NO_FLIGHTS)} for row in distances]


def cell_of(value: object, empty: object = None) -> object:
    """A value of the JSON form, as a table has it."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    return " + ".join(value) if isinstance(value, list) else empty if value is None else value


def _filled(row: Mapping[str, object]) -> dict[str, object]:
    return {column: value for column, value in row.items() if value is not None}
