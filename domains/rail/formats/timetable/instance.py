"""A timetable as the core and the methods see it."""

from collections.abc import Callable, Collection, Mapping
from functools import cached_property
from pathlib import Path
from typing import Any

from checkers import timetable as checker
from checkers.timetable import Settled
from domains.rail.formats.timetable import blame, journeys
from domains.rail.formats.timetable.changes import changes_of, counts_of
from domains.rail.formats.timetable.compile import Layout, compile_timetable
from domains.rail.formats.timetable.continuation import continue_from
from domains.rail.formats.timetable.day import require_periods_in_day
from domains.rail.formats.timetable.editing import Editor
from domains.rail.formats.timetable.files import plan_contents, plan_paths
from domains.rail.formats.timetable.flags import add_incidents
from domains.rail.formats.timetable.resolve import Timetable, resolve
from domains.rail.formats.timetable.signalling import hold_oncoming, overruled
from domains.rail.formats.timetable.sketches import sketch_of
from domains.rail.formats.timetable.tables.writer import tables_of
from domains.rail.formats.to_displib import to_displib
from domains.rail.model.graph import TICK_BITS, Graph, Plan
from domains.rail.model.instance import RailInstance, Rule, Sketch
from recovery.plan.changes import Change
from recovery.plugins import Annotated, Incidents, PlanData, Source
from recovery.text.books import book_files
from recovery.text.clock import MAX_HOURS, format_clock, parse_clock
from recovery.text.document import Document
from recovery.text.errors import InputError
from recovery.text.faults import Faults
from recovery.text.layout import readable_json
from recovery.text.whole import reading_whole
from recovery.verdict import Verdict


class TimetableInstance(RailInstance):
    format = "timetable"
    has_original = True
    forms = ("json", "csv", "xlsx", "displib")

    def __init__(
        self, document: Document, faults: Faults | None = None, *, is_edited: bool = False
    ) -> None:
        """`faults` are those that reading the document has shown.

        An edited one may have lost its last trains, and with them the hours of a closure.
        """
        self._document = document = document.composed()
        self._timetable = resolve(document, faults)
        if not is_edited:
            require_periods_in_day(document)
        self.title, self.notes = self._timetable.title, self._timetable.notes
        self.features = self._timetable.features()
        self._rules = checker.read_timetable(document)
        self._settled = Settled()

    @cached_property
    def _compiled(self) -> tuple[Graph, Layout]:
        return compile_timetable(self._timetable)

    @property
    def data(self) -> Any:
        """What its file holds."""
        return self._document.data

    @property
    def graph(self) -> Graph:
        return self._compiled[0]

    @property
    def timetable(self) -> Timetable:
        return self._timetable

    @property
    def layout(self) -> Layout:
        return self._compiled[1]

    def with_incidents(self, incidents: Incidents) -> "TimetableInstance":
        add_incidents(editor := Editor(self._document), incidents)
        return self._edited(editor, incidents, self._settled)

    def continuing(self, issued: PlanData, incidents: Incidents) -> "TimetableInstance":
        add_incidents(editor := Editor(self._document), incidents)
        if parse_clock(editor.data["now"]) < self._timetable.now:
            then = format_clock(self._timetable.now)
            raise InputError("--now", f"it was {then} already, by the file. Give a later time.")
        names = {str(train["name"]) for train in editor.data["trains"]}
        continue_from(editor, issued)
        return self._edited(editor, incidents, Settled.of(issued, names))

    def flags_in(self, plan: PlanData) -> Incidents:
        flags: Incidents = plan.get("flags") or {}
        return flags

    def without_pins(self) -> "TimetableInstance | None":
        if not self._timetable.has_pins:
            return None
        document = Document(self._document.source, {**self.data, "pins": None})
        free = TimetableInstance(document, is_edited=True)
        free._settled, free.situation = (
            self._settled,
            self.situation.without(lambda n: n.kind == "pin"),
        )
        free.domain, free.name, free._published = self.domain, self.name, self.published
        return free

    def _edited(
        self, editor: Editor, incidents: Incidents, settled: Settled
    ) -> "TimetableInstance":
        if editor.data.get("now"):
            pins = editor.data.pop("pins", None)  # they are judged against the past that results
            hold_oncoming(editor)
            editor.data |= {"pins": pins} if pins else {}
        instance = TimetableInstance(editor.document(), is_edited=True)
        instance._settled = settled
        editor.notes += overruled(editor.reported, instance.timetable)
        instance.notes = list(dict.fromkeys([*self.notes, *editor.notes, *instance.notes]))
        return instance

    def converted(self, form: str, target: Path) -> Mapping[Path, bytes]:
        if form == "displib":
            problem = to_displib(self.graph, self.name, self.layout.instants(self._timetable))
            return {target: readable_json(problem).encode()}
        if form == "json":
            return {target: readable_json(self.data).encode()}
        return dict(book_files(target, tables_of(self.data)))

    def exporter(self, name: str, path: Path) -> Callable[[PlanData], bytes]:
        from domains.rail.formats.gtfs.updates import TripUpdates

        return TripUpdates(self.data, path)

    def as_planned(self) -> PlanData:
        return journeys.to_file({t: journeys.as_planned(t) for t in self._timetable.trains})

    def journeys_of(self, plan: Plan) -> journeys.Journeys:
        return journeys.from_graph(self._timetable, self.layout, plan)

    def sketch_of(self, given: journeys.Journeys) -> Sketch | None:
        return sketch_of(self._timetable, *self._compiled, given)

    def train_names(self, train: int) -> list[str]:
        return [formed.name for formed in self._timetable.vehicles[train]]

    def rules(self, trains: Collection[int]) -> list[Rule]:
        return list(blame.rules_of(self._document.data, self._timetable, trains))

    def graph_without(self, rules: Collection[Rule]) -> Graph:
        return blame.graph_without(self._document, rules)

    def check(self, plan: Source) -> Verdict:
        return checker.check(self._rules, _plan_document(plan), self._settled)

    def plan_data(self, plan: Source) -> PlanData:
        document = _plan_document(plan)
        checker.check(self._rules, document, self._settled)
        data: PlanData = document.data
        return data

    def encode(self, plan: Plan) -> PlanData:
        if (plan.max(initial=0) >> TICK_BITS) // 3600 > MAX_HOURS:
            problem = f"its times overflow: trains would run beyond hour {MAX_HOURS}."
            raise self._document.error((), f"{problem} Shorten its longest incident or duration.")
        return journeys.to_file(self.journeys_of(plan), self._settled)

    def annotate(self, plan: PlanData, verdict: Verdict) -> Annotated:
        changes = list(changes_of(self._timetable, self._journeys(plan)))
        if verdict.breakdown.get("over_capacity"):
            for train, where, time, cost in checker.excess(
                self._rules, _plan_document(plan), self._settled
            ):
                changes.append(Change("over_capacity", train, where, "", format_clock(time), cost))
        changes = [c._replace(cost=int(c.cost)) if c.cost % 1 == 0 else c for c in changes]
        listed = [change._asdict() for change in changes]
        notes = {"cost": verdict.cost, "breakdown": dict(verdict.breakdown), "changes": listed}
        flags = {"flags": {k: list(texts) for k, texts in self.flags.items()}} if self.flags else {}
        annotated = {**journeys.PLAN_FORMAT, **flags, **notes, "trains": plan["trains"]}
        return Annotated(annotated, changes, counts_of(self._timetable, changes))

    def original(self) -> Sketch | None:
        planned = {train: journeys.as_planned(train) for train in self._timetable.trains}
        return self.sketch_of(planned)

    def sketch(self, plan: Source) -> Sketch | None:
        document = _plan_document(plan)
        checker.check(self._rules, document)
        given = journeys.from_file(self._timetable, document.data)
        return None if given is None else self.sketch_of(given)

    def outputs(self, output: Path) -> list[Path]:
        return plan_paths(output)

    def contents(self, plan: PlanData) -> list[bytes]:
        return plan_contents(plan, self._journeys(plan))

    def _journeys(self, valid_plan: PlanData) -> journeys.Journeys:
        found = journeys.from_file(self._timetable, valid_plan)
        assert found is not None
        return found


def _plan_document(plan: Source) -> Document:
    with reading_whole(plan):
        document = Document.of(plan, "plan").composed()
    if isinstance(document.data, dict) and "events" in document.data:
        raise document.error((), "this is a DISPLIB solution. Name a plan for this timetable.")
    return document
