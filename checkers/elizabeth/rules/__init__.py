"""The rulebook. Each rule binds only what is not past."""

from checkers.elizabeth.incident import Incident
from checkers.elizabeth.plan import Plan
from checkers.elizabeth.rules import duties, routes, spacing, times
from checkers.elizabeth.workings import workings_in
from recovery.verdict import Violation


def violations(incident: Incident, plan: Plan) -> list[Violation]:
    workings = workings_in(incident, plan)
    found = [*routes.ways(incident, plan, workings), *duties.cover(plan)]
    if found:  # the other rules need each course's way and unit
        return found
    units = {duty: [workings[name] for name in names] for duty, names in plan.duties.items()}
    for unit in units.values():
        found += routes.tracks(incident.line, unit)
        for working in unit:
            found += times.past(incident, working)
            found += times.stops(incident, working)
            found += times.runs(incident, working)
    found += spacing.on_links(incident.line, units)
    found += spacing.at_nodes(units)
    found += duties.change_ends(incident.line, units)
    found += duties.balance(incident.line, units)
    return found
