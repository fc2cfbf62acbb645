"""The air plugin."""

from pathlib import Path

from domains.air.parameters import LOCAL_BRANCHING, MILP, MILP_LACKS, RIGHT_SHIFT, SEARCH
from domains.air.sapi import FLIGHTS
from recovery.plugins import Domain, Generator, Method, Parameter, Source

FORMATS = ("roadef", "airline")

GENERATOR = Generator(
    "A hub-and-spoke airline and its disruptions, as a ROADEF 2009 folder. It always has a plan.",
    "domains.air.generator:generate",
    parameters={
        "aircraft": Parameter(12, 2, 2000, "The size of the fleet."),
        "airports": Parameter(8, 3, 400, "Hubs, spokes and overseas airports together."),
        "days": Parameter(1, 1, 7, "The days that are flown. Disruptions strike on the first."),
        "round_trips": Parameter(4, 1, 8, "The most that an aircraft makes in a day."),
        "load": Parameter(0.8, 0.01, 1, "The mean share of the seats that is sold."),
        "spare_slots": Parameter(1, 0, 100, "Each hour's slots beyond the planned traffic."),
        "maintenance": Parameter(0.15, 0, 1, "The share of the fleet that is due for it."),
        "shuttles": Parameter(0, 0, 1, "Whether a surface shuttle joins two hubs of one city."),
    },
    disruptions=("delay", "cancellation", "outage", "capacity"),
    presets={
        "small": {},
        "medium": {"aircraft": 80, "airports": 35, "shuttles": 1},
        "large": {"aircraft": 250, "airports": 45, "days": 2, "shuttles": 1},
        "huge": {"aircraft": 600, "airports": 170, "days": 3, "round_trips": 2, "shuttles": 1},
    },
)


INCIDENTS = {
    "delay": 'Air: a flight leaves late, as in "AF1234=45min" or "AF1234@2025-03-10=2h".',
    "cancel": 'Air: a flight is cancelled, as in "AF1234".',
    "ground": 'Air: an aircraft is out of service, as in "F-GKXA" or "F-GKXA,10:00-16:00".',
    "capacity": 'Air: hourly limits, as in "CDG,14:00-17:00,departures=2,arrivals=4".',
    "now": "Air: the present. What has left before it cannot change.",
    "pin": 'Air: a decision to keep, as in "AF1=10:30", "AF1,aircraft=F-GKXA", "AF1,cancelled" '
    'or "AF1,flown".',
    "protect": 'Air: a flight waits for the passengers of another, as in "AF1>AF2".',
}


def _recognises(source: Source) -> bool:
    from domains.air.forms import format_of

    return format_of(source) is not None


def _files(path: Path) -> list[Path]:
    from domains.air.forms import files_of

    return files_of(path)


def _lists(path: Path) -> bool:
    """Excel keeps a lock file, `~$name.xlsx`, beside an open workbook."""
    return not path.name.startswith((".", "~$"))


DOMAIN = Domain(
    name="air",
    summary="Recover flights, aircraft and passengers. INSTANCE is a folder of CSV files, "
    "a workbook or a ROADEF 2009 folder.",
    recognises=_recognises,
    lists=_lists,
    reader="domains.air.formats.detect:read",
    methods=(
        Method(
            "auto",
            "The search, with the passenger LP.",
            FORMATS,
            "domains.air.methods.auto:auto",
            SEARCH,
        ),
        Method(
            "right-shift",
            "The first plan: keeps the rotations, and delays or cancels what it must.",
            FORMATS,
            "domains.air.methods.right_shift:right_shift",
            RIGHT_SHIFT,
        ),
        Method(
            "search",
            "Simulated annealing on all workers, over rotations and bookings together.",
            FORMATS,
            "domains.air.methods.search:search",
            SEARCH,
        ),
        Method(
            "milp",
            "One mixed-integer program of flights, aircraft and passengers, from the first plan.",
            FORMATS,
            "domains.air.methods.milp.method:milp",
            MILP,
            has_model=True,
            lacks=MILP_LACKS,
        ),
        Method(
            "local-branching",
            "The models of `milp`, each with few changes of aircraft and few cancellations.",
            FORMATS,
            "domains.air.methods.milp.method:local_branching",
            LOCAL_BRANCHING,
            lacks=MILP_LACKS,
        ),
    ),
    examples="instances.air",
    default_limit=60,
    quick_limit=1.6,
    desk_forms="domains.air.desk_forms:desk_forms",
    generator=GENERATOR,
    studies=(FLIGHTS,),
    charter="domains.air.charts.charter:charts",
    files=_files,
    explainer="domains.air.explanation.explainer:explain",
    reverser="domains.air.explanation.explainer:reverse",
    portfolio=("auto", "search"),
    incidents=INCIDENTS,
)
