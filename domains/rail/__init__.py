"""The rail plugin."""

from typing import TYPE_CHECKING

from domains.rail import parameters, recognition
from domains.rail.features import BEYOND_THE_THESIS, EARLY_RUNNING, PASSENGERS, SERVICE_CHANGES
from domains.rail.generator_options import GENERATOR
from domains.rail.sapi import ENCOUNTERS, ORDERS
from recovery.plugins import Domain, Importer, Late, Method
from recovery.plugins.hooks import late_names

if TYPE_CHECKING:
    import domains.rail.charts.charter
    import domains.rail.desk_forms
    import domains.rail.explanation.explainer
    import domains.rail.formats.detect
    import domains.rail.formats.gtfs.command
    import domains.rail.formats.gtfs.importing
    import domains.rail.methods.auto
    import domains.rail.methods.greedy.method
    import domains.rail.methods.portfolio
    import domains.rail.methods.recife.methods
    import domains.rail.methods.reopt.method
    import domains.rail.methods.right_shift
    import domains.rail.methods.search
    import domains.rail.methods.thesis.methods
    import domains.rail.methods.undoing
    import domains.rail.rehearsal
    from domains.rail.api import *  # noqa: F403
    from domains.rail.model.benchmarks.instance import BenchmarkInstance
    from domains.rail.model.timetable.instance import TimetableInstance
    from recovery.solving.run import Run
else:
    domains = Late("domains")
    __getattr__, __dir__ = late_names(__name__, "api")

FORMATS = ("displib", "timetable", "junction", "ras", "station", "elizabeth")
BUT_RAS = ("displib", "timetable", "junction", "station")
"""A later event can be cheaper in RAS, as with early running. The exact models cannot say so."""
TIMETABLE = ("timetable",)


INCIDENTS = {
    "delay": 'Rail: "TRAIN@STATION=15min".',
    "breakdown": 'Rail: "TRAIN@STATION=20min" or "TRAIN@A..B=20min".',
    "close": 'Rail: "A..B,17:00-18:00,tracks=1" or "STATION,17:00-18:00,platforms=1+2".',
    "slow": 'Rail: "A..B,17:00-18:00,speed=40", in km/h.',
    "bus": 'Rail: a replacement bus, "A..B,17:00-19:00,run=20min,every=10min,capacity=60".',
    "demand": "Rail: a table of journeys by origin, destination and hour.",
    "cancel": "Rail: a train's name. One that is under way ends at its next stop.",
    "forecast": 'Rail: all that is expected of one train, "TRAIN@A=5min; TRAIN@C=skipped". '
    "It replaces the last.",
    "add-train": 'Rail: an extra train and its stops, "NAME@A=08:00; B=08:10-08:11; C=08:20".',
    "replace-train": "Rail: other stops and times for a train, written as for --add-train.",
    "actual": 'Rail: when a train really left, "TRAIN@STATION=17:12". Add ",event=arrival".',
    "now": "Rail: the time before which nothing can change.",
    "pin": 'Rail: "TRAIN@STATION=17:12", "TRAIN@STATION,platform=2", "TRAIN@A..B,track=1", '
    '"TRAIN@A..B,before=OTHER", "TRAIN,cancelled", "TRAIN,runs", "TRAIN,formed-by=OTHER", or '
    '"TRAIN@STATION,ends" and likewise "starts", "skips" and "stops".',
    "protect": 'Rail: the connection "FEEDER>ONWARD@STATION".',
    "realtime": "Rail: a file of GTFS-Realtime TripUpdates.",
}

DOMAIN: "Domain[TimetableInstance | BenchmarkInstance, Run]" = Domain(
    name="rail",
    summary="Reschedule trains. INSTANCE is a timetable, junction, DISPLIB, RAS or station file, "
    "or an incident on the Elizabeth line.",
    recognises=recognition.recognises,
    lists=recognition.lists,
    files=recognition.files,
    identifier=domains.rail.formats.detect.identify,
    reads='a timetable, as JSON or as the tables "stations", "sections" and "calls", '
    "and the benchmarks' formats",
    reader=domains.rail.formats.detect.read,
    methods=(
        Method(
            "auto",
            "The search, with exact neighbourhoods and a lower bound. It stops at a proof.",
            FORMATS,
            domains.rail.methods.auto.auto,
            parameters.SEARCH | parameters.GUIDED,
        ),
        Method(
            "right-shift",
            "Keeps a timetable's order and tracks, and makes trains as late as that needs. The "
            "other formats have no original plan, so they get the first plan.",
            FORMATS,
            domains.rail.methods.right_shift.right_shift,
        ),
        Method(
            "search",
            "Simulated annealing on all workers. A move routes a few trains again near a conflict.",
            FORMATS,
            domains.rail.methods.search.search,
            parameters.SEARCH,
        ),
        Method(
            "milp",
            "One mixed-integer program of the whole instance, with a lower bound.",
            BUT_RAS,
            domains.rail.methods.thesis.methods.milp,
            parameters.MILP,
            has_model=True,
            lacks=(EARLY_RUNNING, SERVICE_CHANGES, PASSENGERS),
        ),
        Method(
            "local-branching",
            "The MILP, with few changes of track and order against the original timetable.",
            TIMETABLE,
            domains.rail.methods.thesis.methods.local_branching,
            parameters.LOCAL_BRANCHING,
            lacks=BEYOND_THE_THESIS,
        ),
        Method(
            "iterative",
            "Local branching in region after region, each further from the original timetable.",
            TIMETABLE,
            domains.rail.methods.thesis.methods.iterative,
            parameters.ITERATIVE,
            lacks=BEYOND_THE_THESIS,
        ),
        Method(
            "exact",
            "Local branching, and then the whole MILP from its plan, with a lower bound.",
            TIMETABLE,
            domains.rail.methods.thesis.methods.exact,
            parameters.EXACT,
            lacks=BEYOND_THE_THESIS,
        ),
        Method(
            "cp",
            "One constraint program of the whole instance, on CP-SAT, with a lower bound.",
            TIMETABLE,
            domains.rail.methods.thesis.methods.cp,
            parameters.CP,
            lacks=BEYOND_THE_THESIS,
        ),
        Method(
            "cp-milp",
            "A MILP decides the early trains, and the constraint program the rest.",
            TIMETABLE,
            domains.rail.methods.thesis.methods.cp_milp,
            parameters.CP_MILP,
            lacks=BEYOND_THE_THESIS,
        ),
        Method(
            "portfolio",
            "Fischetti and Monaci: MILPs with bounded delays and fixed routes, side by side.",
            BUT_RAS,
            domains.rail.methods.portfolio.portfolio,
            parameters.PORTFOLIO,
            lacks=(EARLY_RUNNING, SERVICE_CHANGES, PASSENGERS),
        ),
        Method(
            "iterated-greedy",
            "Bettinelli, Santini and Vigo: time-expanded shortest paths, train by train.",
            ("displib", "timetable", "junction"),
            domains.rail.methods.greedy.method.iterated_greedy,
            parameters.ITERATED_GREEDY,
            allows_conflicts=True,
            lacks=(SERVICE_CHANGES, PASSENGERS),
        ),
        Method(
            "reopt",
            "Fischer, Grimm, Klug and Schlechte: a MILP over each train's best few routes.",
            ("timetable", "ras"),
            domains.rail.methods.reopt.method.reopt,
            parameters.REOPT,
            lacks=(SERVICE_CHANGES, PASSENGERS),
        ),
        Method(
            "recife",
            "RECIFE-MILP, on track circuits, with a lower bound.",
            ("junction",),
            domains.rail.methods.recife.methods.recife,
            parameters.RECIFE,
            has_model=True,
        ),
        Method(
            "benders",
            "Keita, Pellegrini and Rodriguez: the Benders decomposition of RECIFE-MILP.",
            ("junction",),
            domains.rail.methods.recife.methods.benders,
            parameters.BENDERS,
        ),
    ),
    examples="instances.rail",
    default_limit=10,
    quick_limit=1.0,
    desk_forms=domains.rail.desk_forms.desk_forms,
    generator=GENERATOR,
    studies=(ORDERS, ENCOUNTERS),
    incidents=INCIDENTS,
    charter=domains.rail.charts.charter.charts,
    tabulator=lambda instance, plan: instance.tabulated(plan),
    file_flags=("realtime", "demand"),
    carried_flags=("demand",),
    exports={"trip-updates": "Also write the plan as GTFS-Realtime: protobuf, or JSON if .json."},
    importers={"gtfs": domains.rail.formats.gtfs.command.gtfs},
    imports={
        "gtfs": Importer(
            title="a GTFS feed",
            recognises=recognition.is_feed,
            function=domains.rail.formats.gtfs.importing.import_gtfs,
            fields={"date": "Service day", "route": "Only this route", "hours": "Only these hours"},
            tables={"line": "The line's assumptions", "demand": "Passengers' journeys"},
            assumptions="line",
        )
    },
    explainer=domains.rail.explanation.explainer.explain,
    order_writer=domains.rail.explanation.explainer.write_orders,
    news_writer=domains.rail.explanation.explainer.write_news,
    tracer=domains.rail.explanation.explainer.trace,
    reverser=domains.rail.explanation.explainer.reverse,
    keeper=domains.rail.methods.right_shift.keep_decisions,
    finisher=domains.rail.methods.undoing.undo_needless_changes,
    rehearsal=domains.rail.rehearsal.rehearse,
    portfolio=("auto", "search", "auto", "sapi"),
)
