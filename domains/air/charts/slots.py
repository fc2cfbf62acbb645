"""Each airport's movements against its limits, its curfews and closures, and its stands."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

from domains.air.problem.airport_use import AirportUse, is_closure
from domains.air.problem.capacity import Quota, Span, airport_quotas
from domains.air.problem.entities import ARRIVALS, DEPARTURES, MOVEMENTS, Curfew
from domains.air.problem.facts import CapacityCut
from domains.air.problem.plan_view import PlanView
from recovery.report.charts import Gauge, Look, Usage, Zone

HOUR = 60
MOST_HOURS = 40 * 24
"""On either side of the window's start. An invalid plan may hold any date."""
STANDS = "Aircraft on stands"
CURFEW, CLOSURE = (Look.RESTRICTED, "curfew"), (Look.CLOSED, "closed")
Limits = dict[Span, int | None]
Grid = tuple[str, int, int]
"""A side, the length of its periods, and by how many minutes they are off the hours' grid."""


def slots(plan: PlanView, zone: str) -> Usage:
    airports = _Airports(plan)
    drawn = [(airports.gauges(code), airports.closures(code)) for code in plan.problem.airports]
    drawn.sort(key=lambda own: _pressure(*own), reverse=True)
    return Usage(
        title="Slots",
        caption=f"Airports that are over their limit, or that an incident hits, come first.{zone}",
        gauges=[gauge for gauges, _ in drawn for gauge in gauges],
        zones=[closure for _, closures in drawn for closure in closures],
    )


class _Airports:
    def __init__(self, plan: PlanView) -> None:
        self._problem = problem = plan.problem
        flights = plan.flown.values(), problem.flights.values()
        self._used, self._planned = (AirportUse(problem, own) for own in flights)
        times = [
            t for use in (self._used, self._planned) for own in use.times.values() for t in own
        ]
        present = problem.start // HOUR
        busy = {present, *(t // HOUR for t in times if abs(t // HOUR - present) < MOST_HOURS)}
        self._hours = range(min(busy) * HOUR, (max(busy) + 1) * HOUR + 1, HOUR)
        self._cuts = defaultdict[str, list[CapacityCut]](list)
        for cut in problem.facts_of(CapacityCut):
            self._cuts[cut.airport].append(cut)

    def gauges(self, code: str) -> list[Gauge]:
        """Departures and arrivals by the hour, any limit that is counted otherwise, and stands."""
        problem, quotas = self._problem, self._problem.quotas[code]
        grids = usual = self._grids(quotas)
        if self._cuts[code]:
            zone, window = problem.names.zones.shown_in(code), (problem.day_begins, problem.end)
            usual = self._grids(airport_quotas(code, problem.airports[code], zone, (), (), window))
        movements = (
            self._movements(code, grid, grids.get(grid, {}), usual.get(grid, {}))
            for grid in {**usual, **grids}
        )
        return [*movements, *self._stands(code)]

    def closures(self, code: str) -> list[Zone]:
        """Each lies on the hourly gauges of the sides that it closes."""
        zones = [
            Zone(look, [code, _title(side, HOUR)], quota.start, quota.end, note)
            for quota in filter(is_closure, self._problem.quotas[code])
            for look, note in [CURFEW if isinstance(quota.source, Curfew) else CLOSURE]
            for side in (DEPARTURES, ARRIVALS)
            if quota.side in (side, MOVEMENTS)
        ]
        for cut in self._cuts[code]:
            if cut.whole_stays is not None:
                note = f"at most {cut.whole_stays} aircraft stay throughout"
                zones.append(Zone(Look.CLOSED, [code, STANDS], cut.start, cut.end, note))
        return zones

    def _grids(self, quotas: Sequence[Quota]) -> dict[Grid, Limits]:
        """A period that lies within a closure has a limit of 0."""
        grids: dict[Grid, Limits] = {
            (side, HOUR, 0): dict.fromkeys(pairwise(self._hours)) for side in (DEPARTURES, ARRIVALS)
        }
        for side, start, end, limit, source in (own for own in quotas if not is_closure(own)):
            length = getattr(source, "minutes", HOUR)
            limits = grids.setdefault((side, length, start % length), {})
            known = limits.get((start, end))
            limits[start, end] = limit if known is None else min(limit, known)
        for closure in filter(is_closure, quotas):
            for limits in (
                own for grid, own in grids.items() if closure.side in (grid[0], MOVEMENTS)
            ):
                limits |= {(a, b): 0 for a, b in limits if closure.start <= a and b <= closure.end}
        return grids

    def _movements(self, code: str, grid: Grid, limits: Limits, usual: Limits) -> Gauge:
        (side, length, offset), spans = grid, sorted({**usual, **limits})
        return Gauge(
            code,
            _title(side, length) + f", from :{spans[0][0] % HOUR:02}" * bool(offset),
            *_edges(spans),
            [self._used.count(code, side, *span) for span in spans],
            [self._planned.count(code, side, *span) for span in spans],
            [limits.get(span) for span in spans],
            [usual.get(span) for span in spans],
        )

    def _stands(self, code: str) -> Iterator[Gauge]:
        """Only where they are limited. A period lasts until the next change."""
        usual, cuts = self._problem.airports[code].stands, self._cuts[code]
        if usual is None and all(cut.stands is cut.whole_stays is None for cut in cuts):
            return
        first, last = self._hours[0], self._hours[-1]
        changes = self._used.stand_changes(code) | self._planned.stand_changes(code)
        changes.add(self._problem.start)
        starts, ends = _edges(
            pairwise([first, *sorted(t for t in changes if first < t < last), last])
        )
        yield Gauge(
            code,
            STANDS,
            starts,
            ends,
            [self._used.standing(code, time) for time in starts],
            [self._planned.standing(code, time) for time in starts],
            [self._used.stands(code, time) for time in starts],
            [usual] * len(starts),
        )


def _title(side: str, length: int) -> str:
    return f"{side.capitalize()} per {'hour' if length == HOUR else f'{length} min'}"


def _edges(spans: Iterable[Span]) -> tuple[Sequence[int], Sequence[int]]:
    starts, ends = zip(*spans, strict=True)
    return starts, ends


def _pressure(gauges: Sequence[Gauge], closures: Sequence[Zone]) -> tuple[bool, int, int]:
    """Whether an airport is over a limit, the periods in which it has lost room, and its use."""
    pairs = (pair for own in gauges for pair in zip(own.limits, own.usual_limits, strict=True))
    lost = sum(limit is not None and (usual is None or limit < usual) for limit, usual in pairs)
    lost += sum(closure.look != Look.RESTRICTED for closure in closures)
    is_over = any(gauge.excesses() for gauge in gauges)
    return is_over, lost, sum(sum(gauge.used) for gauge in gauges[:2])
