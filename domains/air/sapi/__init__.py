"""The airline's events, as SAPI knows them. Every command loads this, so it must be quick."""

from dataclasses import replace
from typing import TYPE_CHECKING

from domains.air.features import BEYOND_THE_THESIS
from domains.air.parameters import MILP
from recovery.plugins import Late, Parameter, Study
from recovery.plugins.study import PARAMETERS

if TYPE_CHECKING:
    import domains.air.sapi.flights
    import domains.air.sapi.samplers
else:
    domains = Late("domains")

FLIGHTS = Study(
    name="flights",
    formats=("roadef", "airline"),
    events=domains.air.sapi.flights.Flights,
    predictors={
        "aircraft_cancelled": "A flight of its planned aircraft has an imposed cancellation.",
        "aircraft_delayed": "A flight of its planned aircraft has an imposed delay.",
        "relative_time": "Its departure, from 0 at the window's start to 1 at its end.",
        "cancelled_first": "The first plan cancels it.",
        "rotation_cancelled": "The share of its aircraft's flights that the first plan cancels.",
        "late_first": "The first plan delays it.",
        "knock_on": "Its delay in the first plan.",
        "family_hit": "The share of its family's flights that the first plan delays or cancels.",
        "route_hit": "The same, of the flights on its route.",
        "grievance": "What its passengers cost in the first plan.",
        "slack": "The planned time on the ground before it, beyond the least.",
        "load": "The share of its seats that was sold.",
        "seat_price": "What one more seat on it would save, in the first plan.",
        "worth": "The cost of losing its passengers, against that of flying it.",
        "round_trip_worth": "The same, with the cheaper of the flights before and after it.",
        "slot_shortage": "The share of the planned traffic for which its periods have no slots.",
        "outage": "Its aircraft is out of service at some time.",
    },
    thesis_predictors=("aircraft_cancelled", "aircraft_delayed", "relative_time"),
    models="domains.air.sapi.models",
    sampler=domains.air.sapi.samplers.with_other_incidents,
    strategy="draw",
    parameters={
        **MILP,
        "aircraft": Parameter(3, 1, 100, "How many aircraft the first model has, to swap with."),
        "drawn": replace(PARAMETERS["drawn"], default=1),
        "round_seconds": replace(PARAMETERS["round_seconds"], default=0.7),
    },
    # The cheapest plan changes many flights even with no disruption, which would teach nothing.
    labelling={"change_cost": 10_000},
    lacks=BEYOND_THE_THESIS,
)
