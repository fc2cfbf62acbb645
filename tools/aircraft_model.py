"""A SAPI model of which aircraft change under the objective `operations`.

`auto` does not use it, since a plain radius chooses no worse. It is here to be compared with that.
"""

from dataclasses import replace
from random import Random

import numpy as np

from domains.air.methods.first_plan import Start
from domains.air.methods.nearby import changed_aircraft, changed_flights, ground_stays
from domains.air.model.instance import AirInstance
from domains.air.model.network import NONE, Network
from domains.air.model.solution import Solution
from domains.air.problem.entities import Flight
from domains.air.problem.names import Names
from domains.air.problem.prices import OPERATIONS
from recovery.arrays import Floats, Mask
from recovery.plugins import Study
from recovery.solving.run import Run

CANCELLED_MINUTES = 240
"""A cancelled flight counts as so late."""
MISFIT_MINUTES = 40
"""A swap that fits worse by so much is taken to be e times less likely."""
KNOCK_ON_WEIGHT = 1 / 3
"""In a swap's misfit: for the delay that it only passes to the other aircraft's flight."""
NO_SWAP = 0.05
"""The weight of leaving a late flight as it is, where a swap that fits has 1."""
LEAST_SHARE = 0.001
"""Added to a share, so that it has a logarithm."""

MOST_INCIDENTS = 4
FIRST_PART = 0.6
"""Of the departures: where the trouble starts, so that it has time to spread."""
WINDOW_MINUTES = 120
DELAY_MINUTES, OUTAGE_HOURS, CUT_HOURS = (30, 180), (3, 8), (1, 3)
OUTAGE_SHARE, CUT_SHARE = 0.25, 0.15


class Aircraft:
    """One event for each aircraft, but none for a surface shuttle or a partner's flight."""

    def __init__(self, instance: AirInstance, run: Run) -> None:
        self._network, self._first = Start(instance, run).network, run.best
        self._is_event = ~self._network.aircraft["is_surface"]

    def predictors(self) -> dict[str, Floats]:
        found = predictors_of(self._network, self._first)
        return {name: values[self._is_event] for name, values in found.items()}

    def affected(self, plan: Solution) -> Mask:
        return np.asarray(changed_aircraft(self._network, plan)[self._is_event])


def predictors_of(network: Network, first: Solution) -> dict[str, Floats]:
    is_changed, families = changed_aircraft(network, first), network.aircraft["family"]
    shares = np.bincount(families, is_changed) / np.bincount(families).clip(1)
    return {
        "changed_first": is_changed * 1.0,
        "relief": np.log(LEAST_SHARE + _relief(network, first)),
        "family_hit": np.log(LEAST_SHARE + shares[families]),
    }


def _relief(network: Network, first: Solution) -> Floats:
    """Each late flight's hours of delay, shared among the aircraft at its origin by their fit."""
    stays, models = ground_stays(network), network.aircraft["model"]
    relief = np.zeros(len(models))
    for number in changed_flights(network, first):
        flight, new = network.flights[number], first.flights[number]
        due, own = flight["due"], flight["aircraft"]
        late = CANCELLED_MINUTES if new["aircraft"] == NONE else max(0, new["departure"] - due)
        may_fly = np.isfinite(network.type_swaps[models[own], models[stays.aircraft]])
        near = np.flatnonzero((stays.airport == flight["origin"]) & may_fly)
        near = near[stays.aircraft[near] != own]
        wait, gone = (stays.ready[near] - due).clip(0), (due - stays.leaves[near]).clip(0)
        knock_on = (due + late - stays.leaves[near]).clip(0)
        fit = np.exp(-(wait + gone + KNOCK_ON_WEIGHT * knock_on) / MISFIT_MINUTES)
        np.add.at(relief, stays.aircraft[near], late / 60 * fit / (fit.sum() + NO_SWAP))
    return relief


def with_other_news(instance: AirInstance, rng: Random) -> AirInstance:
    """A few incidents at one time, under the objective `operations`. The past is as published."""
    instance = instance.with_objective(OPERATIONS)
    calm = replace(instance.situation.without(lambda notice: notice.kind != "pin"), now=None)
    problem = (instance := instance.under(calm)).problem
    flown = (f for f in problem.flights.values() if f.aircraft and f.departure > problem.start)
    flights = [f for f in flown if not problem.aircraft[f.aircraft or ""].is_surface]
    flights.sort(key=lambda flight: flight.departure)
    now = flights[int(rng.random() * FIRST_PART * len(flights))].departure - 1
    soon = [flight for flight in flights if 0 < flight.departure - now <= WINDOW_MINUTES]
    flags = {"now": [problem.names.stamp(now)]}
    for flight in rng.sample(soon, min(rng.randint(1, MOST_INCIDENTS), len(soon))):
        flag, text = _incident(problem.names, flight, rng)
        flags.setdefault(flag, []).append(text)
    return instance.amended(flags)


def _incident(names: Names, flight: Flight, rng: Random) -> tuple[str, str]:
    """A flag and its text."""

    def period(hours: tuple[int, int]) -> str:
        times = flight.departure, flight.departure + 60 * rng.randint(*hours)
        return "..".join(names.stamp(time, flight.origin) for time in times)

    if (drawn := rng.random()) < OUTAGE_SHARE:
        return "ground", f"{flight.aircraft},{period(OUTAGE_HOURS)}"
    if drawn < OUTAGE_SHARE + CUT_SHARE:
        return "capacity", f"{flight.origin},{period(CUT_HOURS)},departures=50%"
    return "delay", f"{names.directory.label(flight.key)}={rng.randint(*DELAY_MINUTES)}min"


AIRCRAFT = Study(
    name="aircraft",
    formats=("roadef", "airline"),
    events=Aircraft,
    predictors={
        "changed_first": "The first plan changes its flights.",
        "relief": "Its share of the hours of delay that a swap on the ground might take over.",
        "family_hit": "The share of its family's aircraft whose flights the first plan changes.",
    },
    sampler=with_other_news,
)
