"""The air plugin."""

from pathlib import Path
from typing import TYPE_CHECKING

from domains.air import parameters
from domains.air.features import BEYOND_THE_THESIS
from domains.air.generator_options import GENERATOR
from domains.air.sapi import FLIGHTS
from recovery.plugins import Domain, Importer, Late, Method, Source
from recovery.plugins.hooks import late_names

if TYPE_CHECKING:
    import domains.air.charts.charter
    import domains.air.desk_forms
    import domains.air.explanation.explainer
    import domains.air.explanation.news
    import domains.air.formats.bts.command
    import domains.air.formats.bts.importing
    import domains.air.formats.detect
    import domains.air.formats.recognition
    import domains.air.methods.auto
    import domains.air.methods.milp.method
    import domains.air.methods.right_shift
    import domains.air.methods.search
    import domains.air.methods.sequential
    import domains.air.methods.undoing.finish
    import domains.air.rehearsal
    import domains.air.review.tables
    from domains.air.api import *  # noqa: F403
    from domains.air.model.instance import AirInstance
    from recovery.solving.run import Run
else:
    domains = Late("domains")
    __getattr__, __dir__ = late_names(__name__, "api")

MILP_FORMATS = ("roadef", "airline")
FORMATS = (*MILP_FORMATS, "xiamen")

INCIDENTS = {
    "delay": 'Air: a flight leaves late, as in "AF1234=45min" or "AF1234@2025-03-10=2h".',
    "cancel": 'Air: a flight is cancelled, as in "AF1234".',
    "slot": 'Air: a flight leaves within a window or not at all, as in "AF1=10:30-10:45".',
    "divert": 'Air: a flight lands elsewhere, as in "AF1=OPO" or "AF1=OPO,10:45,onward=40min".',
    "ground": 'Air: an aircraft is out of service, as in "F-GKXA" or "F-GKXA,10:00-16:00".',
    "defer": 'Air: the engineers have put a maintenance off, as in "F-GKXA" or "F-GKXA,13:30".',
    "capacity": 'Air: an airport\'s limits, as in "CDG,14:00-17:00,departures=50%,arrivals=4" '
    'or "CDG,14:10-15:25,closed"; also movements=6, per=15min and stands=10. '
    'Any incident takes ",extraordinary".',
    "sick": 'Air: a crew is sick from the present on, as in "C7"; or "C7,10:00-16:00".',
    "late-crew": 'Air: a crew is late for its report or its next flight, as in "C7=45min" '
    'or "C7=10:45".',
    "out-of-hours": 'Air: a crew cannot go on until it has rested, as in "C7" or "C7,14:00".',
    "actual": 'Air: when a flight really left, as in "AF1=10:32"; or "AF1=12:05,event=arrival".',
    "now": "Air: the present. What has left before it cannot change.",
    "pin": 'Air: a decision to keep, as in "AF1=10:30", "AF1,aircraft=F-GKXA", "AF1,crew=C7", '
    '"AF1,cancelled" or "AF1,flown".',
    "protect": 'Air: a flight waits for the passengers of another, as in "AF1>AF2".',
}


def _recognises(source: Source) -> bool:
    from domains.air.formats.recognition import format_of

    return format_of(source) is not None


def _files(path: Path) -> list[Path]:
    from domains.air.formats.recognition import files_of

    return files_of(path)


def _lists(path: Path) -> bool:
    """Excel keeps a lock file, `~$name.xlsx`, beside an open workbook."""
    return not path.name.startswith((".", "~$"))


DOMAIN: "Domain[AirInstance, Run]" = Domain(
    name="air",
    summary="Recover flights, aircraft, crews and passengers. INSTANCE is a folder of CSV files, "
    "a workbook, a JSON file, a ROADEF 2009 folder or the Xiamen contest's workbook.",
    recognises=_recognises,
    lists=_lists,
    identifier=domains.air.formats.recognition.identify,
    reads='a folder, zip or workbook with the tables "flights" and "aircraft", or a ROADEF folder',
    reader=domains.air.formats.detect.read,
    methods=(
        Method(
            "auto",
            "The search, with the crew step and the passenger LP.",
            FORMATS,
            domains.air.methods.auto.auto,
            parameters.SEARCH,
        ),
        Method(
            "right-shift",
            "The first plan: keeps the rotations, and delays or cancels what it must.",
            FORMATS,
            domains.air.methods.right_shift.right_shift,
        ),
        Method(
            "search",
            "Simulated annealing on all workers, over rotations, rosters and bookings together.",
            FORMATS,
            domains.air.methods.search.search,
            parameters.SEARCH,
        ),
        Method(
            "sequential",
            "The baseline that airlines use: aircraft, then crews, then passengers.",
            FORMATS,
            domains.air.methods.sequential.sequential,
            parameters.SEARCH,
        ),
        Method(
            "milp",
            "One mixed-integer program of flights, aircraft, crews and passengers.",
            MILP_FORMATS,
            domains.air.methods.milp.method.milp,
            parameters.MILP,
            has_model=True,
            lacks=BEYOND_THE_THESIS,
        ),
        Method(
            "local-branching",
            "The models of `milp`, each with few changes of aircraft and few cancellations.",
            MILP_FORMATS,
            domains.air.methods.milp.method.local_branching,
            parameters.LOCAL_BRANCHING,
            lacks=BEYOND_THE_THESIS,
        ),
    ),
    examples="instances.air",
    default_limit=60,
    quick_limit=1.2,
    desk_forms=domains.air.desk_forms.desk_forms,
    generator=GENERATOR,
    studies=(FLIGHTS,),
    charter=domains.air.charts.charter.charts,
    files=_files,
    importers={"bts": domains.air.formats.bts.command.bts},
    imports={
        "bts": Importer(
            title="US on-time data",
            recognises=domains.air.formats.recognition.is_on_time_data,
            function=domains.air.formats.bts.importing.import_bts,
            fields={"date": "Day", "carrier": "Carrier's code"},
        )
    },
    tabulator=domains.air.review.tables.tabulate,
    explainer=domains.air.explanation.explainer.explain,
    news_writer=domains.air.explanation.news.news_of,
    reverser=domains.air.explanation.explainer.reverse,
    finisher=domains.air.methods.undoing.finish.undo_needless_changes,
    rehearsal=domains.air.rehearsal.rehearse,
    portfolio=("auto", "search"),
    incidents=INCIDENTS,
)
