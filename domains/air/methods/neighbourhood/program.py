"""The model: aircraft flow through time and space, and passengers take paths."""

from collections.abc import Collection, Sequence

import numpy as np
from numpy.typing import NDArray

from domains.air.methods.neighbourhood.duties import HANGAR, Duties
from domains.air.methods.neighbourhood.versions import Versions
from domains.air.methods.passenger_lp import rounded
from domains.air.model.network import ARRIVALS, DEPARTURES, NONE, OPEN, SHUTTLE, Network
from domains.air.model.plan import PLAN_FLIGHT, Plan
from recovery.milp.arrays import Floats
from recovery.milp.building import Builder, Numbers


class Neighbourhood:
    """The free aircraft may fly what they fly in any of the plans. The first is the start."""

    def __init__(
        self, network: Network, plans: Sequence[Plan], free: Collection[int], change_cost: float = 0
    ) -> None:
        self._network, self._builder, self._incumbent = network, Builder(), plans[0]
        self._versions = versions = Versions(network, plans)
        self._duties = duties = Duties(network, plans, versions, free)
        self._status = np.append(network.flights["status"], OPEN)[versions.planned]
        # A leg is one version in one duty.
        legs = [(n, v, d.begin.fleet) for n, d in enumerate(duties.all) for v in d.versions]
        duty, self._leg_versions, fleets = np.array(legs, np.int64).reshape(-1, 3).T
        self._leg_aircraft = network.aircraft[fleets]
        hours = (versions.flights["duration"][self._leg_versions] + 59) // 60
        # Which aircraft of a fleet flies is decided later, so no swap is counted.
        changes = np.where(versions.planned[self._leg_versions] == NONE, 1, -1)
        leg_costs = hours * self._hourly_costs() + change_cost * changes
        costs = np.bincount(duty, leg_costs, len(duties.all))
        self._is_done = self._builder.columns(
            start=duties.is_taken, cost=costs, upper=1, is_integer=True
        )
        self._leg_columns = self._is_done[duty]
        self._conserve_aircraft()
        self._fly_once()
        self._keep_slots()
        self._carry_passengers(np.isin(fleets, list(free)))
        losses = network.groups["loss"] @ network.groups["passengers"]
        self.milp, self.start = self._builder.build(network.window["sunk_cost"][0] + losses)

    def plan(self, values: Floats) -> Plan:
        """Its bookings are rounded, and may be more than there are seats for."""
        versions, planned = self._versions, len(self._network.flights)
        duties = [self._duties.all[n] for n in np.flatnonzero(values[self._is_done] > 0.5)]
        flown = versions.flights.copy()
        flown["aircraft"][self._status != SHUTTLE] = NONE
        for version, aircraft in self._duties.assign(duties).items():
            flown["aircraft"][version] = aircraft
        is_flown, is_created = flown["aircraft"] != NONE, versions.planned == NONE
        numbers = np.where(
            is_created, planned + np.cumsum(is_flown & is_created) - 1, versions.planned
        )
        flights = np.zeros(planned + np.count_nonzero(is_flown & is_created), PLAN_FLIGHT)
        flights[:planned] = self._incumbent.flights[:planned]
        flights["aircraft"][versions.planned[~is_created]] = NONE
        flights[numbers[is_flown]] = flown[is_flown]
        paths = self._paths.copy()
        exists = np.append(is_flown, True)[paths["flights"]].all(axis=1)
        paths["flights"] = np.append(numbers, NONE)[paths["flights"]]
        return Plan(flights, rounded(paths, values[self._passengers] * exists))

    def _hourly_costs(self) -> Floats:
        """By leg. The flights of an issued plan are paid for."""
        network, planned = self._network, self._versions.planned[self._leg_versions]
        paid = network.aircraft["hourly_cost"][network.flights["aircraft"][planned]]
        paid *= (planned != NONE) & network.window["is_issued"]
        return np.asarray(np.maximum(self._leg_aircraft["hourly_cost"] - paid, 0))

    def _conserve_aircraft(self) -> None:
        """At each node, as many go on as have come. After an airport's last, they stay there."""
        builder, duties, count = self._builder, self._duties, len(self._duties.all)
        ends = [*(d.begin for d in duties.all), *(d.end for d in duties.all), *duties.starts]
        nodes, numbers = np.unique(np.array(ends), axis=0, return_inverse=True)
        begins, ends_, starts = np.split(numbers, [count, 2 * count])
        supply = np.bincount(starts, minlength=len(nodes))
        gain = supply + np.bincount(ends_, duties.is_taken, len(nodes))
        gain -= np.bincount(begins, duties.is_taken, len(nodes))
        is_last = np.append((np.diff(nodes[:, :2], axis=0) != 0).any(axis=1), True)
        so_far = np.append(0, np.cumsum(gain))
        firsts = np.append(0, np.flatnonzero(is_last) + 1)[np.cumsum(is_last) - is_last]
        on_ground = so_far[1:] - so_far[firsts]
        waits = builder.columns(start=on_ground, upper=np.where(nodes[:, 1] == HANGAR, 0, np.inf))
        rows = builder.rows(lower=supply, upper=supply)
        builder.add(rows, waits)
        builder.add(rows[np.flatnonzero(~is_last) + 1], waits[~is_last], -1)
        builder.add(rows[begins], self._is_done)
        builder.add(rows[ends_], self._is_done, -1)
        stays = is_last & (nodes[:, 1] != HANGAR)
        self._price_positions(nodes[stays], waits[stays], on_ground[stays])

    def _price_positions(self, nodes: Numbers, staying: Numbers, start: Floats) -> None:
        network, builder = self._network, self._builder
        places = nodes[:, 1, None], network.aircraft["classes"][nodes[:, 0]]
        lacking = network.wanted.astype(np.float64)
        np.subtract.at(lacking, places, start[:, None])
        rows = builder.rows(lower=network.wanted)
        builder.add(rows, builder.columns(start=lacking.clip(0), cost=network.shortfall_costs))
        builder.add(rows[places], staying[:, None])

    def _fly_once(self) -> None:
        planned = self._versions.planned[self._leg_versions]
        names, flight = np.unique(
            np.where(planned == NONE, -1 - self._leg_versions, planned), return_inverse=True
        )
        is_required = np.isin(names, self._network.pins["flight"][self._network.pins["is_flown"]])
        rows = self._builder.rows(
            lower=np.where(is_required, 1, -np.inf), upper=np.ones(len(names))
        )
        self._builder.add(rows[flight], self._leg_columns)

    def _keep_slots(self) -> None:
        is_open = self._status[self._leg_versions] == OPEN
        flights, slots = self._versions.flights[self._leg_versions[is_open]], self._network.slots
        for side, end in (DEPARTURES, "origin"), (ARRIVALS, "destination"):
            hours = (flights["departure"] + side * flights["duration"]) // 60
            keys, key = np.unique(
                np.column_stack([flights[end], hours]), axis=0, return_inverse=True
            )
            rows = self._builder.rows(upper=slots[keys[:, 0], keys[:, 1], side])
            self._builder.add(rows[key], self._leg_columns[is_open])

    def _carry_passengers(self, is_free_leg: NDArray[np.bool_]) -> None:
        """A group with no path on a free aircraft's flight stays as it is."""
        builder, groups, count = self._builder, self._network.groups, len(self._status)
        is_shuttle = self._status == SHUTTLE
        is_offered = is_shuttle | (np.bincount(self._leg_versions, minlength=count) > 0)
        is_free = np.bincount(self._leg_versions, is_free_leg, count + 1) > 0
        paths, costs = self._versions.paths(is_offered)
        is_fixed = ~np.isin(paths["group"], paths["group"][is_free[paths["flights"]].any(axis=1)])
        is_kept = ~is_fixed | (paths["passengers"] > 0)
        paths, costs, is_fixed = paths[is_kept], costs[is_kept], is_fixed[is_kept]
        booked, sizes = paths["passengers"], groups["passengers"][paths["group"]]
        self._paths, self._passengers = (
            paths,
            builder.columns(
                start=booked,
                cost=costs - groups["loss"][paths["group"]],
                lower=booked * is_fixed,
                upper=np.where(is_fixed, booked, sizes),
            ),
        )
        builder.add(builder.rows(upper=groups["passengers"])[paths["group"]], self._passengers)
        shuttle_seats = self._network.aircraft["seats"][self._versions.flights["aircraft"]]
        cabins = builder.rows(upper=shuttle_seats * is_shuttle[:, None])
        path, leg = np.nonzero(paths["flights"] != NONE)
        taken = paths["flights"][path, leg], paths["cabins"][path, leg]
        builder.add(cabins[taken], self._passengers[path])
        seats = self._leg_aircraft["seats"]
        builder.add(cabins[self._leg_versions], self._leg_columns[:, None], -seats)
