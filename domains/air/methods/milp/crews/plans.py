"""From a plan's crews to the values of their variables, and back."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np

from domains.air.methods.milp.crews.graph import SO_FAR, CrewGraph
from domains.air.methods.milp.crews.sets import CrewSets
from domains.air.methods.milp.crews.variables import fading_work
from domains.air.model.solution import CREW_LEG
from domains.air.problem.crews.charges import is_out_of_position
from domains.air.problem.crews.duties import Duty
from domains.air.problem.crews.rules import DUTY_PERIOD
from recovery.kernels.jit import Records


def set_crews(model: Any, crews: CrewSets) -> None:
    """The flights' variables must have their values."""
    _set_by_flights(model, crews)
    for c, graph in crews.graphs.items():
        duties, is_new = crews.duties(c), set(crews.present[c]).difference(crews.rostered(c))
        _set_day(model, crews, c, duties)
        if c in model.contacted:
            model.contacted[c] = int(crews.present[c] != crews.rostered(c))
            model.out_of_position[c] = int(is_out_of_position(graph.standing, duties))
        if c in model.called_out:
            model.called_out[c] = int(bool(is_new))
    for (c, j, b), in_band in model.in_band.items():
        in_band.value = int(model.band[c, j].value == b)
    for (c, j, n), has_sector in model.has_sector.items():
        has_sector.value = int(model.sectors[c, j].value >= n)


def read_crews(model: Any, crews: CrewSets, flights: Records) -> Records:
    chosen = [
        (c, j, is_deadhead)
        for variable, is_deadhead in ((model.operates, False), (model.deadheads, True))
        for (c, j), takes in variable.items()
        if takes.value
    ]
    legs = np.concatenate([crews.settled_legs, np.array(chosen, CREW_LEG)], dtype=CREW_LEG)
    return legs[np.lexsort((flights["departure"][legs["flight"]], legs["crew"]))]


def _set_by_flights(model: Any, crews: CrewSets) -> None:
    def departure(j: int) -> int:
        flight = crews.flight(j)
        return int(model.departure[j].value) if flight.is_free else flight.earliest

    flown_by = crews.timetable["aircraft"]
    for (j, then), is_same in model.same_aircraft.items():
        is_same.value = int(flown_by[j] == flown_by[then])
    for (j, n), is_in in model.in_band_period.items():
        first, last, _ = crews.band_periods(j)[n]
        is_in.value = int(first <= departure(j) <= last)
    for (c, j, n), called in model.called.items():
        start, end = (crews.graphs[c].calls(j) or ())[n]
        called.value = int(start <= departure(j) - crews.rules.report <= end)
    for (c, j, n), after in model.after_absence.items():
        after.value = int(departure(j) >= crews.graphs[c].absences_near(j)[n][1])
    for index, fading, _ in fading_work(crews):
        counted = fading.counted_at(departure(index[1]) + crews.flight(index[1]).duration)
        model.counted[index], model.counts_fully[index] = counted, int(counted == fading.minutes)


def _set_day(model: Any, crews: CrewSets, c: int, duties: Sequence[Duty]) -> None:
    graph, before, earlier = crews.graphs[c], SO_FAR, Counter[str]()
    numbers = {crews.flight(j).key: j for j, _ in crews.present[c]}
    for duty in duties[len(graph.standing.begun) - graph.may_go_on :]:
        for count, (flight, is_deadhead) in enumerate(duty.legs, 1):
            if (j := numbers.get(flight.key)) is not None:
                (model.deadheads if is_deadhead else model.operates)[c, j] = 1
                is_new_duty = count == 1 and not (graph.duty and graph.duty.report == duty.report)
                (model.rests if is_new_duty else model.connects)[c, before, j] = 1
                _set_leg(model, graph, (c, j), duty._replace(legs=duty.legs[:count]), earlier)
                before = j
        if duty.legs and duty.legs[-1].flight.key in numbers:
            minutes = model.final_extension[c, before] = graph.logbook.extension(duty)
            model.is_extended[c, before] = int(minutes > 0)
        work = graph.logbook.work(duty)
        earlier.update({measure: getattr(work, measure) for measure in graph.summed})


def _set_leg(
    model: Any, graph: CrewGraph, place: tuple[int, int], duty: Duty, earlier: Counter[str]
) -> None:
    """The duty reaches up to this leg."""
    logbook, sectors = graph.logbook, len(duty.operated)
    band, work = logbook.band(duty), logbook.work(duty)
    model.report[place], model.sectors[place] = duty.report - graph.zero, sectors
    model.band[place] = graph.rules.bands.index(band)
    model.extension[place] = logbook.extension(duty)
    if not duty.legs[-1].is_deadhead:
        limit = band.duty_period(sectors) + graph.allowance(place[1], DUTY_PERIOD)
        model.overrun[place] = max(0, work.duty_period - limit)
    if place in model.is_long:
        rest = graph.rules.least_rest(0, is_at_base=duty.destination == graph.crew.base)
        model.is_long[place] = int(work.duty > rest)
    for measure in graph.measures:
        model.worked[*place, measure] = getattr(work, measure)
    for measure in graph.summed:
        model.worked_before[*place, measure] = earlier[measure]
