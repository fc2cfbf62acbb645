"""The crews' variables. c is a crew and j one of its legs, or SO_FAR."""

from collections.abc import Iterator
from typing import Any

import pyomo.core as pyo

from domains.air.methods.milp.crews.graph import SO_FAR, CrewGraph, Fading
from domains.air.methods.milp.crews.sets import CrewSets
from domains.air.methods.milp.variables import binary
from domains.air.problem.crews.rules import DUTY_PERIOD

Bounds = dict[Any, tuple[int, int]]


def add_roster_variables(model: Any, crews: CrewSets) -> None:
    """Who is on which flight, in which order, and where the rests are."""
    offered = [(c, j, rides) for c, own in crews.offered.items() for j, rides in sorted(own)]
    graphs = crews.graphs.items()
    model.operates = binary((c, j) for c, j, rides in offered if not rides)
    model.deadheads = binary((c, j) for c, j, rides in offered if rides)
    model.connects = binary((c, *link) for c, graph in graphs for link in graph.connections)
    model.rests = binary((c, *link) for c, graph in graphs for link in graph.rests)
    pairs = dict.fromkeys((crews.flight_before(c, j), then) for c, j, then in model.connects)
    model.same_aircraft = binary(pair for pair in pairs if _may_stay(crews, *pair))


def add_duty_variables(model: Any, crews: CrewSets) -> None:
    """The state of the duty after each leg. At SO_FAR it is given."""
    reports, sectors, extensions, worked, earlier = (Bounds() for _ in range(5))
    for c, j, graph in legs(crews):
        reports[c, j], sectors[c, j] = graph.reports(j), (0, graph.most_sectors(j))
        so_far = graph.duty if SO_FAR in graph.duty_legs[j] else None
        extended = graph.logbook.extension(so_far) if so_far else 0
        extensions[c, j] = 0, max(extended, crews.rules.extension)
        worked |= {(c, j, measure): (0, graph.most_duty(j)) for measure in graph.measures}
        earlier |= {(c, j, measure): (0, graph.most_work) for measure in graph.summed}
    for c, graph in crews.graphs.items():
        if graph.may_go_on and (duty := graph.duty):
            reports[c, SO_FAR] = _exactly(duty.report - graph.zero)
            sectors[c, SO_FAR] = _exactly(len(duty.operated))
            extensions[c, SO_FAR] = _exactly(graph.logbook.extension(duty))
            work = graph.logbook.work(duty)
            worked |= {(c, SO_FAR, own): _exactly(getattr(work, own)) for own in graph.measures}
            earlier |= {(c, SO_FAR, own): _exactly(0) for own in graph.summed}
    model.report, model.sectors = _bounded(reports), _bounded(sectors)
    model.extension = _bounded(extensions)
    model.worked, model.worked_before = _bounded(worked), _bounded(earlier)
    bands = {place: crews.bands(*place) for place in reports}
    model.band = _bounded({place: (own[0], own[-1]) for place, own in bands.items()})
    model.in_band = binary((c, j, b) for c, j, _ in legs(crews) for b in bands[c, j])


def add_limit_variables(model: Any, crews: CrewSets) -> None:
    """Which case of each limit applies."""
    first_legs = sorted({j for graph in crews.graphs.values() for j in graph.first_legs})
    model.in_band_period = binary(
        (j, n) for j in first_legs for n in range(len(crews.band_periods(j)))
    )
    model.has_sector = binary(
        (c, j, n) for c, j, _ in legs(crews) for n in range(1, model.sectors[c, j].ub + 1)
    )
    model.is_long = binary((c, j) for c, j, _ in legs(crews) if crews.rules.rest_matches_duty)
    model.called = binary(
        (c, j, n) for c, j, graph in legs(crews) for n in range(len(graph.calls(j) or ()))
    )
    model.after_absence = binary(
        (c, j, n) for c, j, graph in legs(crews) for n in range(len(graph.absences_near(j)))
    )
    counted = {index: bounds for index, _, bounds in fading_work(crews)}
    model.counted, model.counts_fully = _bounded(counted), binary(counted)
    model.overrun = _bounded(
        {
            (c, j): (0, max(0, crews.rules.extension - crews.graphs[c].allowance(j, DUTY_PERIOD)))
            for c, j in model.operates
        }
    )


def add_charge_variables(model: Any, crews: CrewSets) -> None:
    extensions = {(c, j): model.extension[c, j].bounds for c, j, _ in legs(crews)}
    model.final_extension, model.is_extended = _bounded(extensions), binary(extensions)
    awaited = [c for c, graph in crews.graphs.items() if not graph.standing.is_off_for_good]
    model.contacted, model.out_of_position = binary(awaited), binary(awaited)
    model.called_out = binary(c for c, graph in crews.graphs.items() if graph.crew.standby)


def legs(crews: CrewSets) -> Iterator[tuple[int, int, CrewGraph]]:
    return ((c, j, graph) for c, graph in crews.graphs.items() for j in graph.legs)


def fading_work(crews: CrewSets) -> Iterator[tuple[tuple[int, ...], Fading, tuple[int, int]]]:
    """By crew, leg, total and earlier work: where the leg's time decides how much still counts."""
    for c, j, graph in legs(crews):
        flight = graph.legs[j]
        for t, fadings in enumerate(graph.totals.values()):
            for n, fading in enumerate(fadings):
                least = fading.counted_at(flight.latest + flight.duration)
                if least < (most := fading.counted_at(flight.earliest + flight.duration)):
                    yield (c, j, t, n), fading, (least, most)


def _may_stay(crews: CrewSets, j: int | None, then: int) -> bool:
    """Whether one aircraft may fly both flights, and that would change the connection."""
    if j is None or crews.rules.connection == crews.rules.same_aircraft_connection:
        return False
    return not set(crews.flight(j).aircraft).isdisjoint(crews.flight(then).aircraft)


def _exactly(value: int) -> tuple[int, int]:
    return value, value


def _bounded(bounds: Bounds) -> Any:
    """Variables that begin at their least, which suits a leg that the crew does not take."""
    least = {index: own[0] for index, own in bounds.items()}
    return pyo.Var(list(bounds), bounds=bounds, initialize=least)
