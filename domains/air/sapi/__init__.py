"""The airline's events, as SAPI knows them. Every command loads this, so it must be quick."""

from domains.air.parameters import MILP
from recovery.plugins import Study

CANCELLATIONS = Study(
    name="cancellations",
    formats=("roadef",),
    events="domains.air.sapi.cancellations:Cancellations",
    predictors={
        "aircraft_cancelled": "A flight of its planned aircraft has an imposed cancellation.",
        "aircraft_delayed": "A flight of its planned aircraft has an imposed delay.",
        "relative_time": "Its departure, from 0 at the window's start to 1 at its end.",
        "cancelled_first": "The first plan cancels it.",
        "rotation_cancelled": "The share of its aircraft's flights that the first plan cancels.",
        "knock_on": "Its delay in the first plan.",
        "slack": "The planned time on the ground before it, beyond the least.",
        "load": "The share of its seats that was sold.",
        "seat_price": "What one more seat on it would save, in the first plan.",
        "worth": "The cost of losing its passengers, against that of flying it.",
        "round_trip_worth": "The same, with the cheaper of the flights before and after it.",
        "slot_shortage": "The share of the planned traffic for which its hours have no slots.",
        "outage": "Its aircraft is out of service at some time.",
    },
    thesis_predictors=("aircraft_cancelled", "aircraft_delayed", "relative_time"),
    models="domains.air.sapi.models",
    sampler="domains.air.sapi.samplers:with_other_incidents",
    strategy="draw",
    parameters={name: MILP[name] for name in ("delay_minutes", "ways", "parts", "round_trips")},
)
