"""The timetable format, between its files and flags on one side and the problem on the other."""

from collections.abc import Callable, Container, Mapping, Sequence
from functools import cached_property, partial
from pathlib import Path
from typing import Any, Self

from checkers import timetable as checker
from domains.rail.formats.displib.conversion import to_displib
from domains.rail.formats.timetable import plans, schema
from domains.rail.formats.timetable.assumed import notes_on_assumed, notes_on_queues
from domains.rail.formats.timetable.buses import with_past_buses
from domains.rail.formats.timetable.files import plan_contents, plan_paths, timetable_table
from domains.rail.formats.timetable.flag_reader import FlagReader
from domains.rail.formats.timetable.hours import Hours, axis_of, parse_time
from domains.rail.formats.timetable.notices import ADD_TRAIN, DEMAND, REPLACE_TRAIN, Statement
from domains.rail.formats.timetable.resolve import resolve
from domains.rail.formats.timetable.rounds import Round
from domains.rail.formats.timetable.services import fitted_journeys, service_in
from domains.rail.formats.timetable.tables.writer import tables_of
from domains.rail.formats.timetable.words import WORDS
from domains.rail.model.graph import Plan
from domains.rail.model.instance import Sketch
from domains.rail.model.timetable.instance import Timed, TimetableInstance
from domains.rail.problem.changes import changes_of, counts_of
from domains.rail.problem.journeys import Journeys, ListedTrain, as_planned
from domains.rail.problem.passengers.changes import loss_change
from domains.rail.problem.remembering import remembered
from domains.rail.problem.service.told import fitted
from domains.rail.problem.service.workings import Service
from domains.rail.problem.timetable import Timetable
from recovery.plan.changes import Change, TimeText
from recovery.plan.tables import Table
from recovery.plugins import Annotated, Incidents, PlanData, Source
from recovery.situation.feeds import FeedReading
from recovery.situation.notices import Notice
from recovery.situation.reading import NOW
from recovery.situation.record import Entry, Record
from recovery.situation.situation import Present, Situation
from recovery.text.books import book_files
from recovery.text.clock import MAX_HOURS, format_clock
from recovery.text.document import Document
from recovery.text.errors import InputError
from recovery.text.faults import Faults
from recovery.text.layout import readable_json
from recovery.text.spot import Spot
from recovery.text.values import Time, time_text
from recovery.text.whole import reading_whole
from recovery.verdict import Verdict

FEED = "realtime"


class TimetableAdapter(TimetableInstance):
    forms = ("json", "csv", "xlsx", "displib")
    words = WORDS
    defining_flags = (ADD_TRAIN, REPLACE_TRAIN)

    def __init__(
        self, document: Document, reader: FlagReader, situation: Situation[Statement], now: Spot
    ) -> None:
        """`now` is where the present was given."""
        situation, notes = reader.refreshed(situation)
        self._reader, round_ = reader, Round(reader.published(situation), situation, now)
        super().__init__(round_.timetable, round_.day)
        self.time_axis = axis_of(round_.timetable.date, round_.timetable.timezone)
        self._document, self._stated = document, round_.as_json()
        self.situation, self.notes = round_.situation, [*notes, *round_.notes()]

    @cached_property
    def _rules(self) -> checker.Timetable:
        return self._read_rules()

    def _read_rules(self, **overrides: object) -> checker.Timetable:
        situation = {**self._stated, "issued": self.issued, **overrides}
        return checker.read_timetable(self._document, situation)

    @classmethod
    def read(cls, document: Document, faults: Faults | None = None) -> Self:
        """`faults` are those that reading the document has shown."""
        document = document.composed()
        published, situation = resolve(document, Faults() if faults is None else faults)
        return cls(document, FlagReader(published), situation, Spot(document) / "now")

    def in_situation(self, situation: Situation[Statement]) -> "TimetableAdapter":
        if situation.is_recorded and situation.issued is not None:
            checker.read_plan(Document('the plan\'s "situation", "issued"', situation.issued))
        is_filed = situation.now == self.situation.now
        now = Spot(self._document) / "now" if is_filed else Spot(Document(f"--{NOW}", None))
        situation = with_past_buses(situation, self._reader)
        adapter = TimetableAdapter(self._document, self._reader, situation, now)
        # Read now, so that a run's first check takes no longer than its last.
        adapter._rules = adapter._read_rules()
        return adapter

    def read_now(self, text: str) -> Present:
        Hours(self.timetable.published).require_not_small_hours(now := parse_time(text))
        return Present(now, format_clock(now))

    def flag_time(self, time: Time) -> str:
        return format_clock(parse_time(time_text(time), self.time_axis))

    def read_flag(self, flag: str, text: str, so_far: Situation[Any]) -> Notice[Statement]:
        return self._reader.read(flag, text, so_far)

    def with_feeds_read(self, flags: Incidents, earlier: Sequence[Entry]) -> FeedReading:
        """A feed comes first, so that the other flags add to it, and --now overrules it."""
        notes: list[str] = []
        if flags.get(DEMAND):
            text, notes = self._reader.demand.read_file(list(map(Path, flags[DEMAND])))
            flags = {**flags, DEMAND: [text]}
        if FEED not in flags:
            return FeedReading(flags, notes)
        from domains.rail.formats.realtime.reading import read_feeds

        others = {flag: texts for flag, texts in flags.items() if flag != FEED}
        paths = list(map(Path, flags[FEED]))
        read = read_feeds(self._reader, self.situation, paths, others, earlier, self.plan_data)
        return read._replace(notes=[*notes, *read.notes])

    def record_in(self, plan: PlanData) -> Record:
        if plan.get("situation") is None:
            return Record.of_flags(plan.get("flags") or {})
        try:
            record = Record.from_json(plan["situation"])
        except ValueError as error:
            raise InputError('the plan\'s "situation"', str(error)) from None
        if DEMAND in plan["situation"]:
            self._reader.demand.read_record(plan["situation"][DEMAND])
        return record

    def with_record(self, plan: PlanData, record: Record) -> PlanData:
        return {**plan, "situation": plan["situation"] | record.as_json()}

    @property
    def present(self) -> float:
        return self.day.now

    @property
    def data(self) -> Any:
        """What a file would hold for this timetable in this situation, but for the issued plan."""
        data = self._document.data
        if self.published is self:
            return data
        stated = {key: value for key, value in self._stated.items() if value or data.get(key)}
        return {**data, "version": schema.VERSION, **stated}

    def converted(self, form: str, target: Path) -> Mapping[Path, bytes]:
        if form == "displib":
            problem = to_displib(self.graph, self.name, self.layout.instants(self.timetable))
            return {target: readable_json(problem).encode()}
        if form == "json":
            return {target: readable_json(self.data).encode()}
        return dict(book_files(target, tables_of(self.data)))

    def exporter(self, name: str, path: Path) -> Callable[[PlanData], bytes]:
        from domains.rail.formats.realtime.writing import TripUpdates

        updates = TripUpdates(self.timetable, self.flags, path)
        return lambda plan: updates.message(*self._timed(plan))

    def as_planned(self) -> PlanData:
        journeys = {train: as_planned(train) for train in self.timetable.trains}
        return plans.written_plan(self.timetable, journeys)

    def check(self, plan: Source) -> Verdict:
        document = _plan_document(plan)
        is_first_version = isinstance(document.data, dict) and document.data.get("version") == 1
        return checker.check(self._first_rules if is_first_version else self._rules, document)

    @cached_property
    def _first_rules(self) -> checker.Timetable:
        """A plan of version 1 may hold trains on the line, unless the timetable itself says not."""
        defaults = {"max_wait": "24h", **(self._document.data.get("defaults") or {})}
        return self._read_rules(defaults=defaults)

    def plan_data(self, plan: Source) -> PlanData:
        if self.issued is not None and plan is self.issued:  # it has been found well-formed
            return self.issued
        checker.read_plan(document := _plan_document(plan))
        data: PlanData = document.data
        return data

    def journeys_in(self, plan: PlanData) -> Journeys | None:
        if not self.service_rules:
            return plans.journeys_in(self.timetable, plan)
        listed = self._listed_in(plan)
        return listed and fitted_journeys(self.timetable, listed[1])

    def service_in(self, plan: PlanData) -> Service | None:
        listed = self._listed_in(plan) if self.service_rules else None
        return listed and fitted(self.timetable.uncut, listed[0])

    def _listed_in(self, plan: PlanData) -> tuple[Service, Journeys] | None:
        whole = self.timetable.uncut
        try:
            return self._service_in(whole, plan, {train.name for train in whole.withdrawn})
        except InputError:
            return None

    def workings_in(self, plan: PlanData) -> tuple[Service, Journeys]:
        published = self.timetable.published
        return self._service_in(published, plan, published.named)

    def _service_in(
        self, timetable: Timetable, plan: PlanData, cancelled: Container[str]
    ) -> tuple[Service, Journeys]:
        """A round asks many times for that of the issued plan, and for that of its own."""
        topic = "issued service" if plan is self.issued else "service of a plan"
        read = partial(service_in, timetable, plan, cancelled)
        return remembered(
            timetable, topic, plan["trains"], read, lambda own: [*map(plans.copy_of, own)]
        )

    def listed_in(self, plan: PlanData) -> Sequence[ListedTrain]:
        return list(map(plans.listed_train, plan["trains"]))

    def notes_on(self, plan: PlanData) -> Sequence[str]:
        return [*notes_on_assumed(self.timetable, plan), *notes_on_queues(self.timetable, plan)]

    def sketch(self, plan: Source) -> Sketch | None:
        given = self.journeys_in(self.plan_data(plan))
        return None if given is None else self.sketch_of(given)

    def encode(self, plan: Plan | Timed) -> PlanData:
        timetable, journeys = self.timed(plan)
        if any(visits[-1].departure // 3600 > MAX_HOURS for visits in journeys.values() if visits):
            problem = f"its times overflow: trains would run beyond hour {MAX_HOURS}."
            raise self._document.error((), f"{problem} Shorten its longest incident or duration.")
        return plans.written_plan(timetable, journeys)

    def annotate(self, plan: PlanData, verdict: Verdict) -> Annotated:
        changes = list(changes_of(*self._timed(plan)))
        if verdict.breakdown.get("over_capacity"):
            for train, where, time, cost in checker.excess(self._rules, _plan_document(plan)):
                changes.append(Change("over_capacity", train, where, "", TimeText.of(time), cost))
        counts = dict(counts_of(self.timetable.uncut, changes))
        if isinstance(verdict, checker.PassengerVerdict):
            changes += (loss_change(self.timetable.travel, *loss) for loss in verdict.losses)
            counts["passengers"] = verdict.passengers
        changes = [c._replace(cost=int(c.cost)) if c.cost % 1 == 0 else c for c in changes]
        issued = self.issued and {**plans.PLAN_FORMAT, "trains": self.issued["trains"]}
        demand = {DEMAND: self._stated[DEMAND]} if DEMAND in self._stated else {}
        annotated = {
            **plans.PLAN_FORMAT,
            "cost": verdict.cost,
            "breakdown": dict(verdict.breakdown),
            "changes": [change.as_json() for change in changes],
            "trains": plan["trains"],
            "situation": Record.of(self.situation, issued).as_json() | demand,
        }
        return Annotated(annotated, changes, counts)

    def outputs(self, output: Path) -> list[Path]:
        return plan_paths(output)

    def contents(self, plan: PlanData) -> list[bytes]:
        return plan_contents(plan, *self._timed(plan))

    def tabulated(self, plan: PlanData) -> Mapping[str, Table]:
        return {"timetable": timetable_table(*self._timed(plan))}

    def _timed(self, valid_plan: PlanData) -> Timed:
        own = self.as_in(valid_plan)
        found = own.journeys_in(valid_plan)
        assert found is not None
        return Timed(own.timetable, found)


def _plan_document(plan: Source) -> Document:
    with reading_whole(plan):
        document = Document.of(plan, "plan").composed()
    if isinstance(document.data, dict) and "events" in document.data:
        raise document.error((), "this is a DISPLIB solution. Name a plan for this timetable.")
    return document
