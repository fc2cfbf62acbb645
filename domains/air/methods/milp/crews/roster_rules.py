"""The rules of who is on which flight, and when."""

from typing import Any

from domains.air.methods.milp.crews.expressions import Expressions, entry, when
from domains.air.methods.milp.crews.graph import SO_FAR
from domains.air.methods.milp.crews.variables import legs
from domains.air.methods.milp.variables import Rows, grouped


def crew_complement(model: Any, x: Expressions) -> Rows:
    """A flight has as many crews of each rank as the model of its aircraft needs."""
    crews, fleet = x.crews, x.crews.compiler.aircraft
    aboard = grouped(
        ((j, crews.graphs[c].crew.rank), operates) for (c, j), operates in model.operates.items()
    )
    for j in crews.crewed:
        flight = crews.flight(j)
        for r, rank in enumerate(crews.ranks):
            count = crews.settled_crews[j, rank] + sum(aboard[j, rank])
            places = {
                i: crews.staffing.places(flight.key, fleet[i].model, rank) for i in flight.aircraft
            }
            fewest, most = (
                sum(own[n] * x.flies(i, j) for i, own in places.items()) for n in (0, 1)
            )
            yield (j, r, "fewest"), count >= fewest
            yield (j, r, "most"), count <= most


def crew_type(model: Any, x: Expressions) -> Rows:
    """A crew operates only an aircraft for which it is qualified."""
    for (c, j), operates in model.operates.items():
        if len(fleet := x.crews.qualified(c, j)) < len(x.crews.flight(j).aircraft):
            yield (c, j), operates <= sum(x.flies(i, j) for i in fleet)


def crew_flight(model: Any, x: Expressions) -> Rows:
    """A crew is on a flight in one role at most, and only if that is flown."""
    for c, j, _ in legs(x.crews):
        yield (c, j), x.is_on(c, j) + entry(model.cancelled, j) <= 1


def crew_continuity(_model: Any, x: Expressions) -> Rows:
    """Each leg follows one that brings the crew there, and is followed by one at most."""
    for c, j, _ in legs(x.crews):
        yield (c, j, "before"), x.connects_to(c, j) + x.begins_duty(c, j) == x.is_on(c, j)
        yield (c, j, "after"), x.ends_day(c, j) >= 0
    for c in x.crews.graphs:
        yield (c, SO_FAR, "after"), x.ends_day(c, SO_FAR) >= 0


def crew_stays_aboard(model: Any, x: Expressions) -> Rows:
    """Two flights have the same aircraft if the one that flies the first also flies the second."""
    is_quicker = x.rules.same_aircraft_connection < x.rules.connection
    for (j, then), is_same in model.same_aircraft.items():
        for i in x.crews.flight(j).aircraft:
            first, second = x.flies(i, j), x.flies(i, then)
            row = is_same <= 1 - first + second if is_quicker else is_same >= first + second - 1
            yield (j, then, i), row


def crew_connection(model: Any, x: Expressions) -> Rows:
    """Within a duty a crew has time to change flights, or after its report to prepare the first."""
    crews = x.crews
    for (c, j, then), connects in model.connects.items():
        if (before := crews.flight_before(c, j)) is None:
            ready = model.report[c, j] + x.rules.report
        else:
            keys = crews.flight(before).key, crews.flight(then).key
            change, stay = crews.graphs[c].connection_minutes(*keys)
            is_same = entry(model.same_aircraft, (before, then))
            ready = x.arrival(before) + change + (stay - change) * is_same
        yield (c, j, then), when(connects, x.departure(then) - ready)


def crew_rest(model: Any, x: Expressions) -> Rows:
    """A crew reports for a new duty only when it has rested."""
    for (c, j, then), rests in model.rests.items():
        for n, rested in enumerate(x.rest_ends(c, j)):
            yield (c, j, then, n), when(rests, x.report_for(then) - rested)


def crew_duty_ends(model: Any, x: Expressions) -> Rows:
    """A duty does not go on through a break that is long enough for a rest."""
    for (c, j, then), connects in model.connects.items():
        is_long = entry(model.is_long, (c, j))
        cases = connects - is_long, connects + is_long - 1
        for n, rested in enumerate(x.rest_ends(c, j)):
            yield (c, j, then, n), when(cases[n], rested - 1 - x.report_for(then))


def crew_callout(_model: Any, x: Expressions) -> Rows:
    """No new duty begins before the crew can be there, rested from its history."""
    for c, j, graph in legs(x.crews):
        yield (c, j), when(x.begins_duty(c, j), x.report_for(j) - graph.earliest_report)


def crew_off(model: Any, x: Expressions) -> Rows:
    """Off its roster, a crew reports at base or for its first duty only when it may be called."""
    for c, j, graph in legs(x.crews):
        if (calls := graph.calls(j)) is not None:
            is_at_base = graph.legs[j].origin == graph.crew.base
            needs_call = x.begins_duty(c, j) if is_at_base else entry(model.rests, (c, SO_FAR, j))
            yield (c, j), needs_call <= sum(model.called[c, j, n] for n in range(len(calls)))
            for n, (start, end) in enumerate(calls):
                yield (c, j, n, "start"), when(model.called[c, j, n], x.report_for(j) - start)
                yield (c, j, n, "end"), when(model.called[c, j, n], end - x.report_for(j))


def crew_absent(model: Any, x: Expressions) -> Rows:
    """A leg, with the report if it begins a duty, lies wholly before or after an absence."""
    for (c, j, n), after in model.after_absence.items():
        start, end = x.crews.graphs[c].absences_near(j)[n]
        yield (c, j, n, "before"), when(x.is_on(c, j) - after, start - x.arrival(j))
        yield (c, j, n, "after"), when(after, x.departure(j) - end)
        yield (c, j, n, "report"), when(after + x.begins_duty(c, j) - 1, x.report_for(j) - end)
