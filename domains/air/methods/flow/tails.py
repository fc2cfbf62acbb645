"""From the flow's hops to each aircraft's rotation, with few bans broken and few swaps."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import linear_sum_assignment

from domains.air.methods.flow.hops import Hops
from domains.air.methods.flow.options import Options
from domains.air.model.costs import usual_cancellation
from domains.air.model.lookups import able_aircraft
from domains.air.model.network import NEVER, NONE
from domains.air.model.solution import Solution
from recovery.kernels.jit import Records

FEWEST_SWEEPS, MOST_SWEEPS = 9, 24
BAN_SHARE, HURRY_SHARE = 3.0, 0.1
"""As shares of a cancellation: a flight that its tail may not fly, and a turn that is too short."""
LEAST_FORESIGHT = 0.3
"""In a sweep, each further hop of a rotation counts at least so much of the one before it."""


class Leg(NamedTuple):
    """A hop, as its aircraft sees it."""

    departure: int
    origin: int
    first: int
    last: int
    """The numbers of its `first` and `last` flight."""
    landed: int
    ready: int
    destination: int
    model: int


def with_tails(
    options: Options, hops: Hops, chosen: Records, plan: Solution, rng: np.random.Generator
) -> tuple[Solution, Records]:
    """The plan of the kept flights and the chosen hops; and the hops that break a ban."""
    chosen = chosen[np.argsort(options.times.flat[chosen["first"]], kind="stable")]
    flights, tails = plan.flights.copy(), _Tails(options, hops, chosen)
    is_kept = np.isin(np.arange(len(flights)), options.kept)
    flights["aircraft"][~is_kept], flown_by = NONE, tails.best(rng)
    for cells in chosen["first"], chosen["last"]:
        flights["aircraft"][cells // hops.width] = flown_by
        flights["departure"][cells // hops.width] = options.times.flat[cells]
    return plan._replace(flights=flights), chosen[tails.is_barred[np.arange(len(chosen)), flown_by]]


class _Tails:
    """Assigns hops to aircraft, which may exchange all they have ahead where they meet."""

    def __init__(self, options: Options, hops: Hops, chosen: Records) -> None:
        network, ends = options.network, (chosen["first"], chosen["last"])
        firsts, lasts = (cells // hops.width for cells in ends)
        first, last = network.flights[firsts], network.flights[lasts]
        leaves, leaves_last = (options.times.flat[cells] for cells in ends)
        landing = leaves_last + last["duration"], hops.ready_after(chosen["model"], chosen["last"])
        fields = leaves, first["origin"], firsts, lasts, *landing, last["destination"]
        self._legs = [Leg(*own) for own in np.column_stack([*fields, chosen["model"]]).tolist()]
        starts = options.starts[["last_flight", "landed", "airport", "model"]].tolist()
        self._origins = [Leg(0, NONE, NONE, own[0], own[1], *own[1:]) for own in starts]
        """By aircraft: as if it had flown a hop to where it starts."""
        fleet, unit = np.arange(len(starts)), usual_cancellation(network)
        self.is_barred = np.zeros((len(chosen), len(fleet)), np.bool_)
        """By hop and aircraft, as are the costs."""
        self._costs = np.zeros(self.is_barred.shape)
        for hop, leg in enumerate(self._legs):
            for number in {leg.first, leg.last}:
                flight = network.flights[number]
                self.is_barred[hop] |= ~able_aircraft(network, number)
                self._costs[hop] += flight["swap"] * (fleet != flight["aircraft"])
        self._costs += BAN_SHARE * unit * self.is_barred
        self._hurry, self._turns = HURRY_SHARE * unit, hops.turns.tolist()
        self._short_turn_after = network.flights["short_turn_after"].tolist()

    def best(self, rng: np.random.Generator) -> NDArray[np.int64]:
        """Each hop's aircraft. A ban that a sweep leaves broken weighs more in the next."""
        rotations, costs, hops = self._first_come(), self._costs.copy(), np.arange(len(self._legs))
        best, least = hops, np.inf
        for sweep in range(MOST_SWEEPS):
            self._sweep(rotations, rng, 1.0 if sweep % 3 == 2 else LEAST_FORESIGHT)
            flown_by = np.zeros(len(hops), np.int64)
            for aircraft, rotation in enumerate(rotations):
                flown_by[rotation] = aircraft
            if (cost := costs[hops, flown_by].sum()) < least:
                best, least = flown_by, cost
            broken = self.is_barred[hops, flown_by]
            self._costs[broken] *= 1 + self.is_barred[broken]
            if sweep + 1 >= FEWEST_SWEEPS and not self.is_barred[hops, best].any():
                break
        return best

    def _first_come(self) -> list[list[int]]:
        """Each hop takes the aircraft that has waited longest. The flow has one there."""
        rotations: list[list[int]] = [[] for _ in self._origins]
        waiting = defaultdict[tuple[int, int], list[tuple[int, int]]](list)
        for aircraft, origin in enumerate(self._origins):
            waiting[origin.model, origin.destination].append((origin.ready, aircraft))
        for hop, leg in enumerate(self._legs):
            queue = waiting[leg.model, leg.origin]
            queue.remove(first := min(queue))
            rotations[first[1]].append(hop)
            waiting[leg.model, leg.destination].append((leg.ready, first[1]))
        return rotations

    def _sweep(
        self, rotations: list[list[int]], rng: np.random.Generator, foresight: float
    ) -> None:
        """Before each departure, those at its airport share out what they have ahead."""
        done, last = [0] * len(rotations), self._origins.copy()
        there = defaultdict[tuple[int, int], set[int]](set)
        for aircraft, origin in enumerate(last):
            there[origin.model, origin.destination].add(aircraft)
        for hop, leg in enumerate(self._legs):
            group = sorted(n for n in there[leg.model, leg.origin] if last[n].landed != NEVER)
            aheads = [rotations[aircraft][done[aircraft] :] for aircraft in group]
            if len(group) > 1:
                costs = self._prices(
                    group, [last[n] for n in group], aheads, rng.uniform(foresight, 1)
                )
                aheads = [aheads[n] for n in linear_sum_assignment(costs)[1]]
            for aircraft, ahead in zip(group, aheads, strict=True):
                rotations[aircraft][done[aircraft] :] = ahead
                if ahead[:1] == [hop]:
                    done[aircraft], last[aircraft] = done[aircraft] + 1, leg
                    there[leg.model, leg.origin].remove(aircraft)
                    there[leg.model, leg.destination].add(aircraft)

    def _prices(
        self, group: list[int], lasts: list[Leg], aheads: list[list[int]], foresight: float
    ) -> NDArray[np.float64]:
        """By aircraft and list of hops ahead: what it costs if that aircraft flies that list."""
        prices = np.array(
            [foresight ** np.arange(len(own)) @ self._costs[own][:, group] for own in aheads]
        ).T
        nexts = [self._legs[own[0]] if own else None for own in aheads]
        departures = np.array([leg.departure if leg else NEVER for leg in nexts])
        planned = np.array([self._short_turn_after[leg.first] if leg else NONE for leg in nexts])
        _, _, _, flights, landed, ready, airports, models = np.array(lasts).T[:, :, None]
        is_hurried = departures < landed + self._turns[models[0, 0]][airports[0, 0]]
        is_hurried &= (planned != flights) | (planned == NONE)
        return np.asarray(prices + self._hurry * is_hurried + NEVER * (departures < ready))
