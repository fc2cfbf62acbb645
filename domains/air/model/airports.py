"""Each airport's limits and stands, as counts that flights use up."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from domains.air.model import network as model
from domains.air.model.network import ARRIVALS, DEPARTURES, IMPOSED, NEVER, PAST, table
from domains.air.model.numbering import Numbering
from domains.air.problem import entities
from domains.air.problem.capacity import Quota
from domains.air.problem.facts import CapacityCut
from domains.air.problem.limits import MAX_COUNT
from recovery.kernels.jit import Records

SIDES = {
    entities.DEPARTURES: [DEPARTURES],
    entities.ARRIVALS: [ARRIVALS],
    entities.MOVEMENTS: [DEPARTURES, ARRIVALS],
}


class Airports:
    """The network's tables of airports, limits and stands."""

    def __init__(self, numbering: Numbering) -> None:
        self._problem, self._zero = numbering.problem, numbering.zero
        self._limits: list[dict[str, int]] = []
        self._slots: list[int] = []
        cuts = defaultdict(list)
        for cut in self._problem.facts_of(CapacityCut):
            cuts[cut.airport].append(cut)
        rows, stands, count = [], [np.zeros(0, model.STAND)], 0
        for code, airport in self._problem.airports.items():
            stands.append(self._stands(airport.stands, cuts[code]))
            row = {"connection": airport.connection_minutes, "first_stand": count}
            count += len(stands[-1])
            rows.append(row | {"end_stand": count} | self._add_limits(self._problem.quotas[code]))
        self.airports, self.limits = table(model.AIRPORT, rows), table(model.LIMIT, self._limits)
        self.stands: Records = np.concatenate(stands, dtype=model.STAND)

    def slots(self, flights: Records, aircraft: Records) -> NDArray[np.int32]:
        """What the flights that cannot change leave free."""
        slots = np.array(self._slots, np.int32)
        is_fixed = np.isin(flights["status"], (PAST, IMPOSED))
        fixed = flights[is_fixed & ~aircraft["is_surface"][flights["aircraft"]]]
        np.subtract.at(slots, slots_of(self.airports, self.limits, fixed)[1], 1)
        return slots

    def _add_limits(self, quotas: Iterable[Quota]) -> dict[str, Any]:
        by_side: tuple[list[dict[str, int]], ...] = [], []
        ahead = (own for own in quotas if own.end > self._problem.start and own.limit < MAX_COUNT)
        for run in _runs(ahead):
            first, last = run[0], run[-1]
            row = {"start": first.start - self._zero, "end": last.end - self._zero}
            row |= {"minutes": first.end - first.start, "first_slot": len(self._slots)}
            self._slots += [quota.limit for quota in run]
            for side in SIDES[first.side]:
                by_side[side].append(row)
        firsts = len(self._limits), len(self._limits) + len(by_side[DEPARTURES])
        self._limits += by_side[DEPARTURES] + by_side[ARRIVALS]
        return {"first_limit": firsts, "end_limit": (firsts[1], len(self._limits))}

    def _stands(self, usual: int | None, cuts: Sequence[CapacityCut]) -> Records:
        """An airport's STAND records: for each limited minute, and each limit on whole stays."""
        start, end, zero = self._problem.start, self._problem.end, self._zero
        if usual is None and not cuts:
            return np.zeros(0, model.STAND)
        free = np.full(end + 1 - start, NEVER)
        for cut in (cut for cut in cuts if cut.stands is not None):
            part = free[max(0, cut.start - start) : max(0, cut.end - start)]
            part[:] = part.clip(max=cut.stands or 0)
        free[free == NEVER] = NEVER if usual is None else usual
        minutes = np.flatnonzero(free < MAX_COUNT).tolist()
        rows = [(start - zero + n, start - zero + n + 1, free[n], False) for n in minutes]
        whole = (cut for cut in cuts if cut.whole_stays is not None)
        rows += [(cut.start - zero, cut.end - zero, cut.whole_stays, True) for cut in whole]
        return np.array(sorted(rows), model.STAND)


def slots_of(
    airports: Records, limits: Records, flights: Records
) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """For each slot that one of the flights uses: the flight's place among them, and the slot."""
    places, slots = [np.zeros(0, np.int64)], [np.zeros(0, np.int64)]
    for side, ends, times in (
        (DEPARTURES, flights["origin"], flights["departure"]),
        (ARRIVALS, flights["destination"], flights["departure"] + flights["duration"]),
    ):
        first, end = airports["first_limit"][ends, side], airports["end_limit"][ends, side]
        for step in range((end - first).max(initial=0)):
            own = limits[np.minimum(first + step, len(limits) - 1)]
            is_counted = (first + step < end) & (own["start"] <= times) & (times < own["end"])
            places.append(np.flatnonzero(is_counted))
            slots.append((own["first_slot"] + (times - own["start"]) // own["minutes"])[is_counted])
    return np.concatenate(places), np.concatenate(slots)


def _runs(quotas: Iterable[Quota]) -> Iterator[list[Quota]]:
    """Quotas of one side and length that follow each other."""
    runs, open_runs = list[list[Quota]](), dict[tuple[str, int, int], list[Quota]]()
    for quota in sorted(quotas, key=lambda quota: quota.start):
        minutes = quota.end - quota.start
        if (run := open_runs.pop((quota.side, minutes, quota.start), None)) is None:
            runs.append(run := [])
        run.append(quota)
        open_runs[quota.side, minutes, quota.end] = run
    return iter(runs)
