"""The flight time limitations. Each leg takes over the state of its duty from the leg before."""

from itertools import pairwise
from typing import Any

from domains.air.methods.milp.crews.expressions import Expressions, equal_when, when
from domains.air.methods.milp.crews.variables import fading_work, legs
from domains.air.methods.milp.variables import Rows, grouped
from domains.air.problem.crews.duties import SECTORS, TOTALS
from domains.air.problem.crews.rules import DUTY, DUTY_PERIOD, FLYING


def duty_report(model: Any, x: Expressions) -> Rows:
    """A duty's report is a set time before its first departure."""
    report = model.report
    for c, j, _ in legs(x.crews):
        yield from equal_when((c, j), x.begins_duty(c, j), report[c, j], x.report_for(j))
    for (c, j, then), connects in model.connects.items():
        yield from equal_when((c, j, then), connects, report[c, then], report[c, j])


def band_period(model: Any, x: Expressions) -> Rows:
    """A flight that may begin a duty leaves in the period of one band."""
    for j, chosen in grouped((j, own) for (j, _), own in model.in_band_period.items()).items():
        yield j, sum(chosen) == 1
        if chosen[1:]:
            choices = list(zip(x.crews.band_periods(j), chosen, strict=True))
            yield (j, "start"), x.departure(j) >= sum(own.first * is_in for own, is_in in choices)
            yield (j, "end"), x.departure(j) <= sum(own.last * is_in for own, is_in in choices)


def duty_band(model: Any, x: Expressions) -> Rows:
    """A duty is in the band of its local report time."""
    band = model.band
    for c, j, graph in legs(x.crews):
        choices = {b: model.in_band[c, j, b] for b in x.crews.bands(c, j)}
        yield (c, j, "one"), sum(choices.values()) == 1
        yield (c, j, "number"), band[c, j] == sum(b * chosen for b, chosen in choices.items())
        for n, period in enumerate(x.crews.band_periods(j) if j in graph.first_legs else ()):
            applies = x.begins_duty(c, j) + model.in_band_period[j, n] - 1
            yield (c, j, "first", n), choices[period.band] >= applies
    for (c, j, then), connects in model.connects.items():
        yield from equal_when((c, j, then), connects, band[c, then], band[c, j])


def duty_sectors(model: Any, x: Expressions) -> Rows:
    """Each flight that a crew operates is a sector of its duty. Counting more never helps."""
    sectors = model.sectors
    for c, j, _ in legs(x.crews):
        reached = [model.has_sector[c, j, n] for n in range(1, sectors[c, j].ub + 1)]
        yield (c, j, "count"), sectors[c, j] == sum(reached)
        yield from (((c, j, "order", n), a >= b) for n, (a, b) in enumerate(pairwise(reached)))
        yield (c, j, "own"), sectors[c, j] >= x.operates(c, j)
    for (c, j, then), connects in model.connects.items():
        yield (c, j, then), when(connects, sectors[c, then] - sectors[c, j] - x.operates(c, then))


def duty_work(model: Any, x: Expressions) -> Rows:
    """A duty's length, its duty period and its flying time grow leg by leg."""
    worked, graphs = model.worked, x.crews.graphs
    for c, j, graph in legs(x.crews):
        own = {
            DUTY: (x.is_on(c, j), x.duty_length(c, j)),
            DUTY_PERIOD: (x.operates(c, j), x.arrival(j) - model.report[c, j]),
            FLYING: (x.operates(c, j), graph.legs[j].duration),
        }
        for measure in graph.measures:
            counts, minutes = own[measure]
            yield (c, j, measure), when(counts, worked[c, j, measure] - minutes)
    for (c, j, then), connects in model.connects.items():
        for measure in (own for own in graphs[c].measures if own != DUTY):
            more = graphs[c].legs[then].duration * x.operates(c, then) if measure == FLYING else 0
            slack = worked[c, then, measure] - worked[c, j, measure] - more
            yield (c, j, then, measure), when(connects, slack)


def earlier_work(model: Any, x: Expressions) -> Rows:
    """With each rest, the duty before it joins the crew's earlier ones."""
    before = model.worked_before
    for links, is_rest in (model.connects, False), (model.rests, True):
        for (c, j, then), link in links.items():
            for measure in x.crews.graphs[c].summed if (c, j) in model.report else ():
                done = before[c, j, measure] + (model.worked[c, j, measure] if is_rest else 0)
                yield (
                    (c, j, then, measure, int(is_rest)),
                    when(link, before[c, then, measure] - done),
                )


def fading_history(model: Any, x: Expressions) -> Rows:
    """Settled work counts in full, or for the minutes by which it reaches into a total's period."""
    for index, fading, _ in fading_work(x.crews):
        counted, is_full = model.counted[index], model.counts_fully[index]
        reach = fading.gone_at - x.arrival(index[1])
        yield (*index, "full"), when(is_full, counted - fading.minutes)
        yield (*index, "part"), when(1 - is_full, counted - reach)


def crew_duty_period(model: Any, x: Expressions) -> Rows:
    """A crew lands each sector within the duty period of its band and sectors, or an extension."""
    for (c, j), operates in model.operates.items():
        more = x.crews.graphs[c].allowance(j, DUTY_PERIOD) + model.overrun[c, j]
        for b in x.crews.bands(c, j):
            longest = x.rules.bands[b].duty_period
            limit = longest(1) + sum(
                (longest(n) - longest(n - 1)) * model.has_sector[c, j, n]
                for n in range(2, model.sectors[c, j].ub + 1)
            )
            slack = model.report[c, j] + limit + more - x.arrival(j)
            yield (c, j, b), when(operates + model.in_band[c, j, b] - 1, slack)


def crew_flying(model: Any, x: Expressions) -> Rows:
    """In one duty a crew flies no longer than its band allows."""
    for (c, j), operates in model.operates.items():
        graph = x.crews.graphs[c]
        for b in x.crews.bands(c, j) if FLYING in graph.measures else ():
            slack = (
                x.rules.bands[b].flying + graph.allowance(j, FLYING) - model.worked[c, j, FLYING]
            )
            yield (c, j, b), when(operates + model.in_band[c, j, b] - 1, slack)


def crew_sectors(model: Any, x: Expressions) -> Rows:
    """A duty has only so many sectors."""
    for (c, j), operates in model.operates.items():
        most = x.rules.sectors + x.crews.graphs[c].allowance(j, SECTORS)
        yield (c, j), when(operates, most - model.sectors[c, j])


def crew_duty(_model: Any, x: Expressions) -> Rows:
    """No duty, with its deadheads, is longer than the longest."""
    for c, j, graph in legs(x.crews):
        yield (c, j), when(x.is_on(c, j), graph.longest_duty(j) - x.duty_length(c, j))


def crew_total(model: Any, x: Expressions) -> Rows:
    """When a leg lands, the crew is within its rolling totals. A deadhead counts only as duty."""
    for c, j, graph in legs(x.crews):
        landing = graph.legs[j].earliest + graph.legs[j].duration
        for t, ((measure, _, limit), fadings) in enumerate(graph.totals.items()):
            done = model.worked_before[c, j, measure] + model.worked[c, j, measure]
            for n, fading in enumerate(fadings):
                is_fading = (c, j, t, n) in model.counted
                done += model.counted[c, j, t, n] if is_fading else fading.counted_at(landing)
            counts = x.is_on(c, j) if measure == DUTY else x.operates(c, j)
            yield (c, j, t), when(counts, limit + graph.allowance(j, TOTALS[measure]) - done)
