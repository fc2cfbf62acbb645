"""Slot allocation: which flights keep the slots that are left, as one small linear program.

At a full airport a delayed flight takes another's slot, and so on through the day. The program
sees that whole chain. Like aircraft form a *pool*, which flows through airports and time. A
*departure* is one of a flight's few times, flown by its own pool.

It creates no flight and knows no crews or stands, so its cost is no bound.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from domains.air.model.airports import slots_of
from domains.air.model.costs import delay_costs, flying_costs
from domains.air.model.lookups import (
    is_optional,
    original_plan,
    published_ends,
    rotations,
    sum_by_booked_flight,
)
from domains.air.model.network import ANY_DAY, IMPOSED, NEVER, NONE, OPEN, Network
from domains.air.model.solution import Solution
from recovery.arrays import Floats, Integers
from recovery.kernels.jit import Records
from recovery.milp.building import Builder
from recovery.solving.clock import Clock

FEWEST_CANCELLATIONS = 30
"""The fewest that the first plan must cancel. The search alone settles a smaller disruption."""
TIME_SHARE = 0.5
"""The greatest share of the time left that the program may take."""
LATER_TIMES, SLOT_MINUTES = 2, 60
"""A flight may also leave at the next times at which its departure or arrival has a new hour."""
LOSS_SHARE = 0.2
"""What a passenger is taken to cost whose flight is cancelled, as a share of a lost one."""
USUAL_DELAY = 120
"""The minutes at which a delay is priced. A connection is then taken to be missed."""
REQUIRED = 1e7
"""The worth of a maintenance, and of a flight that must be flown."""
WINDOW_END = NEVER - 1
"""The time of a pool's last node at an airport."""


def suits(network: Network, plan: Solution) -> bool:
    """Whether swaps are free, and the plan cancels many flights."""
    is_cancelled = plan.flights["aircraft"][: len(network.flights)] == NONE
    cancellations = (is_cancelled & is_optional(network)).sum()
    return bool(not network.prices["is_operations"][0] and cancellations >= FEWEST_CANCELLATIONS)


def allocate_slots(network: Network, first: Solution, clock: Clock) -> Solution | None:
    """The published plan with other times, tails and cancellations. It may break a few rules.

    None if the time is too short. `first` is a valid plan, whose times are among the choices.
    """
    from recovery.milp.diving import Diver

    end = clock.elapsed + TIME_SHARE * clock.remaining
    program = _Program(network, first)
    milp = program.builder.build()
    diver = Diver(milp, lambda: min(end - clock.elapsed, clock.remaining))
    solution = diver.dive(np.zeros(len(milp.costs), np.int64))
    return None if solution is None else program.plan(solution.values)


class _Arcs(NamedTuple):
    """Columns that take an aircraft from one key to another."""

    columns: Integers
    leaves: Integers
    returns: Integers


class _Program:
    """The flow of the pools, with a column for each departure."""

    def __init__(self, network: Network, first: Solution) -> None:
        self._network, self.builder = network, Builder()
        self._pools = _pools(network)
        self._numbers, self._departures = _departures(network, first)
        self._ready = _ready_after(network, self._numbers, self._departures)
        costs = _costs(network, self._numbers, self._departures)
        self._flown = self.builder.columns(len(costs), cost=costs, is_binary=True)
        self._add_flow()
        self._add_limits()

    def plan(self, values: Floats) -> Solution:
        """A flight keeps its aircraft if that is there, or takes the pool's longest waiting one."""
        planes, plan = self._network.aircraft, original_plan(self._network)
        plan.flights["aircraft"][is_optional(self._network)] = NONE
        chosen = np.flatnonzero(values[self._flown] > 0.5)
        chosen = chosen[np.argsort(self._departures["departure"][chosen], kind="stable")]
        airports, ready = planes["airport"].copy(), _first_ready(planes)
        for column in chosen.tolist():
            flight = self._departures[column].copy()
            tail = flight["aircraft"]
            if airports[tail] != flight["origin"] or ready[tail] > flight["departure"]:
                is_there = (self._pools == self._pools[tail]) & (airports == flight["origin"])
                tail = flight["aircraft"] = np.where(is_there, ready, NEVER).argmin()
            airports[tail], ready[tail] = flight["destination"], self._ready[column]
            plan.flights[self._numbers[column]] = flight
        return plan

    def _add_flow(self) -> None:
        """A node is a pool at an airport, when one of its aircraft may leave or the window ends."""
        builder, planes = self.builder, self._network.aircraft
        columns, leaves, returns = map(np.append, self._flights(), self._visits())
        starts = self._keys(np.arange(len(planes)), planes["airport"], _first_ready(planes))
        ends = np.concatenate([leaves, returns, starts]) // NEVER * NEVER + WINDOW_END
        nodes = np.unique(np.append(leaves, ends))
        supply = np.bincount(nodes.searchsorted(starts), minlength=len(nodes))
        rows, waits = builder.rows(lower=supply, upper=supply), builder.columns(len(nodes))
        builder.add(rows[nodes.searchsorted(leaves)], columns)
        builder.add(rows[nodes.searchsorted(returns)], columns, -1)
        builder.add(rows, waits)
        goes_on = np.flatnonzero(nodes % NEVER < WINDOW_END)
        builder.add(rows[goes_on + 1], waits[goes_on], -1)
        self._reward_positions(nodes, rows)

    def _flights(self) -> _Arcs:
        own = self._departures
        leaves = self._keys(own["aircraft"], own["origin"], own["departure"])
        return _Arcs(
            self._flown, leaves, self._keys(own["aircraft"], own["destination"], self._ready)
        )

    def _visits(self) -> _Arcs:
        """A maintenance is like a flight that must be flown, from its first station to the same."""
        planes, due = self._network.aircraft, self._network.maintenance
        tails = np.arange(len(planes)).repeat(
            planes["end_maintenance"] - planes["first_maintenance"]
        )
        stations = self._network.stations.argmax(axis=1)
        begins = np.maximum(due["last_start"], _first_ready(planes)[tails])
        return _Arcs(
            self.builder.columns(len(due), cost=-REQUIRED, is_binary=True),
            self._keys(tails, stations, begins),
            self._keys(tails, stations, begins + due["duration"]),
        )

    def _reward_positions(self, nodes: Integers, rows: Integers) -> None:
        """A pool is wanted where the published plan leaves its aircraft."""
        network, fleet = self._network, np.arange(len(self._pools))
        homes = self._keys(fleet, published_ends(network), np.full(len(fleet), WINDOW_END))
        is_reached = np.isin(homes, nodes)
        worth = network.shortfall_costs[network.aircraft["classes"][is_reached]].sum(axis=1)
        at_home = self.builder.columns(len(worth), cost=-worth, is_binary=True)
        self.builder.add(rows[nodes.searchsorted(homes[is_reached])], at_home)

    def _add_limits(self) -> None:
        """A flight leaves at most once, and a period has only so many slots."""
        network, builder = self._network, self.builder
        builder.add(builder.rows(upper=np.ones(len(network.flights)))[self._numbers], self._flown)
        is_open = network.flights["status"][self._numbers] == OPEN  # the others have their slots
        places, slots = slots_of(network.airports, network.limits, self._departures[is_open])
        builder.add(builder.rows(upper=network.slots.clip(0))[slots], self._flown[is_open][places])

    def _keys(self, tails: Integers, airports: Integers, times: Integers) -> Integers:
        """Pool, airport and time as one number, which sorts in that order."""
        places = self._pools[tails] * len(self._network.airports) + airports
        return np.asarray(places * NEVER + times, np.int64)


def _pools(network: Network) -> Integers:
    """Each aircraft's pool. One with a maintenance, an outage or an imposed flight is alone."""
    planes, flights = network.aircraft, network.flights
    is_alone = planes["first_maintenance"] < planes["end_maintenance"]
    is_alone |= planes["first_grounding"] < planes["end_grounding"]
    is_alone[flights["aircraft"][flights["status"] == IMPOSED]] = True
    own = np.where(is_alone, np.arange(len(planes)), NONE)
    kinds = np.column_stack([planes["classes"][:, 0], planes["profile"], own])
    return np.asarray(np.unique(kinds, axis=0, return_inverse=True)[1].ravel(), np.int64)


def _departures(network: Network, first: Solution) -> tuple[Integers, Records]:
    """Each choice's flight number, and the flight as it would be flown."""
    numbers = np.flatnonzero(is_optional(network))
    flights, given = network.flights[numbers], first.flights[numbers]
    times = [np.where(given["aircraft"] == NONE, flights["departure"], given["departure"])]
    times.append(flights["departure"])
    for _ in range(LATER_TIMES):
        past = np.maximum(
            times[-1] % SLOT_MINUTES, (times[-1] + flights["duration"]) % SLOT_MINUTES
        )
        times.append(times[-1] + (SLOT_MINUTES - past) * (flights["status"] == OPEN))
    numbers, departures = np.divmod(np.unique(numbers * NEVER + np.array(times)), NEVER)
    choices = original_plan(network).flights[numbers]
    choices["departure"] = departures
    is_allowed = _is_allowed(network, numbers, choices)
    return numbers[is_allowed], choices[is_allowed]


def _is_allowed(network: Network, numbers: Integers, departures: Records) -> NDArray[np.bool_]:
    """Whether each departure keeps its flight's window, and its aircraft's groundings."""
    flights, leaves = network.flights[numbers], departures["departure"]
    lands = leaves + departures["duration"]
    is_allowed = (leaves <= flights["latest"]) & (lands <= network.rules["end"])
    for aircraft, plane in enumerate(network.aircraft):
        groundings = network.groundings[plane["first_grounding"] : plane["end_grounding"]]
        for start, end, day in groundings.tolist():
            is_grounded = (departures["aircraft"] == aircraft) & (leaves < end) & (lands > start)
            is_allowed &= ~(is_grounded & ((flights["day"] == day) | (day == ANY_DAY)))
    return np.asarray(is_allowed)


def _costs(network: Network, numbers: Integers, departures: Records) -> Floats:
    """The cost of each departure with its passengers, against not flying the flight."""
    groups, flights = network.groups, network.flights
    displaced = LOSS_SHARE * groups["loss"]
    late = delay_costs(network, groups["as_booked"], np.full(len(groups), USUAL_DELAY))
    late += displaced * (groups["legs"] > 1)
    worth, rate = (
        sum_by_booked_flight(network, each * groups["passengers"])
        for each in (displaced, late / USUAL_DELAY)
    )
    worth += REQUIRED * (flights["status"] == IMPOSED)
    delays = (departures["departure"] - flights["due"][numbers]).clip(0)
    costs = flying_costs(network, numbers, departures) + rate[numbers] * delays - worth[numbers]
    return np.asarray(costs, np.float64)


def _first_ready(planes: Records) -> Integers:
    return np.asarray((planes["landed"] + planes["turn_round"]).clip(0), np.int64)


def _ready_after(network: Network, numbers: Integers, departures: Records) -> Integers:
    """When each departure's aircraft can leave again, on such a flight as was to follow."""
    is_transit_next = np.zeros(len(network.flights), np.int64)
    for rotation in rotations(network, original_plan(network)):
        is_transit_next[rotation[:-1]] = network.flights["is_transit"][rotation[1:]]
    profiles = network.aircraft["profile"][departures["aircraft"]]
    turns = network.turns[profiles, departures["destination"], is_transit_next[numbers]]
    return np.asarray(departures["departure"] + departures["duration"] + turns, np.int64)
