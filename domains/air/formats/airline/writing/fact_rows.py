"""The canonical rows of disruptions and actual times."""

from domains.air.formats.airline.writing.cells import Rows, period_cells
from domains.air.formats.situation.absences import KINDS
from domains.air.formats.values import limit_text
from domains.air.problem.entities import SIDES
from domains.air.problem.facts import (
    Absence,
    Cancellation,
    CapacityCut,
    Deferral,
    Delay,
    Diversion,
    Incident,
    Observation,
    Outage,
    Slot,
)
from domains.air.problem.names import Names
from domains.air.problem.problem import Problem


def disruptions(problem: Problem, names: Names) -> Rows:
    for fact in problem.facts:
        if isinstance(fact, Incident) and (row := _disruption(problem, names, fact)):
            yield row | {"extraordinary": fact.is_extraordinary or None}


def _disruption(problem: Problem, names: Names, incident: Incident) -> dict[str, object] | None:
    """An incident's row. None for one that has no effect, since the reader would refuse it."""
    label, begins = names.directory.label, problem.day_begins
    match incident:
        case Delay(key, minutes) if key not in problem.cancellations:
            return {"kind": "delay", "flight": label(key), "delay_minutes": minutes}
        case Cancellation(key):
            return {"kind": "cancel", "flight": label(key)}
        case Slot(key, earliest, latest) if key not in problem.cancellations:
            period = period_cells(names, earliest, latest, problem.known_flights[key].origin)
            return {"kind": "slot", "flight": label(key), **period}
        case Diversion(key, code, arrival, minutes):
            route = problem.routes.get((code, problem.known_flights[key].destination))
            landing = {"airport": code, **period_cells(names, None, arrival, code)}
            onward = (route and route.minutes) or minutes
            return {"kind": "divert", "flight": label(key), **landing, "onward_minutes": onward}
        case Outage(name, start, end) if begins < end and start < problem.end:
            return {"kind": "ground", "aircraft": name, **period_cells(names, start, end, None)}
        case Absence(crew, reason, start, end, minutes, airport):
            period = period_cells(names, start, end, airport)
            return {"kind": KINDS[reason], "crew": crew, **period, "delay_minutes": minutes}
        case Deferral(name, slot):
            return {"kind": "defer", "aircraft": name, "maintenance": slot + 1}
        case CapacityCut(code, start, end) if begins < end and start < problem.end:
            limits = {s: limit_text(n) for s in SIDES if (n := getattr(incident, s)) is not None}
            return {
                "kind": "capacity",
                "airport": code,
                **period_cells(names, start, end, code),
                **limits,
                "period_minutes": incident.minutes if limits else None,
                "stands": incident.stands,
            }
    return None


def actuals(problem: Problem, names: Names) -> Rows:
    rows: dict[str, dict[str, object]] = {}
    for seen in problem.facts_of(Observation):
        row = rows.setdefault(label := names.directory.label(seen.key), {"flight": label})
        row["arrival" if seen.is_arrival else "departure"] = names.stamp(seen.time)
        row["aircraft"] = row.get("aircraft") or seen.aircraft
    return iter(rows.values())
