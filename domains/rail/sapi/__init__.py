"""The railway's events, as SAPI knows them. Every command loads this, so it must be quick."""

from typing import TYPE_CHECKING

from domains.rail.features import BEYOND_THE_THESIS, EARLY_RUNNING, PASSENGERS, SERVICE_CHANGES
from domains.rail.parameters import LOCAL_BRANCHING
from recovery.plugins import Late, Study

if TYPE_CHECKING:
    import domains.rail.sapi.encounters
    import domains.rail.sapi.orders
    import domains.rail.sapi.samplers
else:
    domains = Late("domains")

MODELS = "domains.rail.sapi.models"
SAMPLER = domains.rail.sapi.samplers.with_other_incidents

ORDERS = Study(
    name="orders",
    formats=("timetable",),
    lacks=BEYOND_THE_THESIS,
    events=domains.rail.sapi.orders.Orders,
    predictors={
        "density": "The time between trains at the place, over their number.",
        "since_incident": "The planned time since the latest incident began.",
        "right_shift_delay": "The first train's delay under right-shift.",
        "distance": "The planned time between the two trains.",
        "lead": "By how much the second train could be there before the first.",
        "lead_in_first_plan": "The same, with the first train as late as in the first plan.",
        "conflict_depth": "The shorter of the two waits by which they could share a track.",
        "knock_on_first": "What other trains add to the first train's delay.",
        "knock_on_second": "What other trains add to the second train's delay.",
        "slack": "The time between the two trains in the first plan.",
        "urgency": "What a second's delay costs the second train, against the first.",
        "same_track": "They are planned on one track.",
        "opposite": "They run in opposite directions.",
        "station": "The place is a station.",
    },
    thesis_predictors=("density", "since_incident", "right_shift_delay", "distance"),
    models=MODELS,
    sampler=SAMPLER,
    parameters={name: LOCAL_BRANCHING[name] for name in ("margin_seconds", "memory_gb")},
)

ENCOUNTERS = Study(
    name="encounters",
    formats=("displib", "timetable"),
    lacks=(EARLY_RUNNING, SERVICE_CHANGES, PASSENGERS),
    events=domains.rail.sapi.encounters.Encounters,
    predictors={
        "slack": "The least time between the two trains.",
        "lead": "By how much the one behind could be ahead, if nothing held it.",
        "lead_alone": "The same, if nothing held either.",
        "conflict_depth": "The shorter of the two waits by which they could share a resource.",
        "knock_on_first": "What other trains add to the delay of the one ahead.",
        "knock_on_second": "What other trains add to the delay of the one behind.",
        "held": "That knock-on delay, where it follows with no slack.",
        "urgency": "What a second's delay costs the one behind, against the one ahead.",
        "crossing": "Each of them is ahead somewhere.",
        "between": "The fewest trains between them.",
    },
    models=MODELS,
    sampler=SAMPLER,
    strategy="draw",
)
