"""An air instance as the core sees it, whichever files it came from."""

from abc import abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Self

from domains.air.formats.airline.settings import NO_START
from domains.air.formats.conversion import converted
from domains.air.formats.naming import with_labels
from domains.air.formats.plan_files import Files
from domains.air.formats.publication import Publication
from domains.air.formats.roadef.rules import under_challenge_rules
from domains.air.formats.situation.absences import FLAGS
from domains.air.formats.situation.contradictions import require_consistent
from domains.air.formats.situation.flags import READERS, read_present
from domains.air.formats.situation.issued import (
    first_issued,
    stray_crew,
    stray_flight,
    with_issued,
    with_told_crews,
)
from domains.air.formats.situation.notes import situation_notes
from domains.air.formats.situation.notices import filed_notice, notice_of, situated
from domains.air.formats.situation.record import RECORD_FILE, PlanRecord, read_record
from domains.air.formats.words import WORDS
from domains.air.model.decode import decode
from domains.air.model.encode import encode
from domains.air.model.instance import AirInstance
from domains.air.model.solution import Solution
from domains.air.problem.facts import Absence, Deferral, Fact, Incident, Outage
from domains.air.problem.features import features_of
from domains.air.problem.plan import Plan
from domains.air.problem.prices import CHALLENGE, OPERATIONS
from domains.air.problem.problem import Problem
from domains.air.problem.warnings import incident_warnings
from domains.air.review import Review, table_files
from recovery.plan.margins import Margin
from recovery.plugins import Annotated, PlanData, Source
from recovery.situation.notices import Notice
from recovery.situation.record import Record
from recovery.situation.situation import Present, Situation
from recovery.text.bulk import rare_collections
from recovery.text.errors import InputError, suggest
from recovery.text.whole import reading_whole
from recovery.text.words import shown
from recovery.verdict import Verdict


class FileInstance(AirInstance):
    """What the airline format and ROADEF share: flags, records, checking and writing plans."""

    name = "instance"
    words = WORDS
    forms = ("csv", "xlsx", "json", "roadef")
    dependent_flags = tuple(FLAGS.values())
    plan_files: tuple[str, ...]
    """The names of the plan's files that the checker needs."""

    def __init__(self, publication: Publication, situation: Situation[Fact] | None = None) -> None:
        self._publication, published = publication, publication.problem
        self._last_review: tuple[PlanData, Review] | None = None
        self._last_encoded: tuple[PlanData, Plan] | None = None
        self._last_so_far: tuple[Situation[Fact], Problem] | None = None
        if situation is None:
            situation = publication.filed(published.facts)
        self._follows_challenge = publication.is_challenge and not _has_news(situation)
        self.problem, self.situation = situated(self._day(situation.issued), situation)
        if self._follows_challenge:
            self.problem = under_challenge_rules(self.problem)
        require_consistent(self.problem, self.situation)
        self.objective = published.objective
        self.objectives = list(dict.fromkeys([published.objective, CHALLENGE, OPERATIONS]))
        self.currency = published.prices.currency
        self.features = features_of(self.problem)
        self.notes = self._notes()

    @abstractmethod
    def _read_plan(self, problem: Problem, files: Files) -> Plan: ...

    @abstractmethod
    def _texts(self, files: Files) -> PlanData:
        """The text of each file of a well-formed plan."""

    @abstractmethod
    def _written(self, plan: Plan) -> dict[str, str]:
        """The text of each of `plan_files`."""

    @abstractmethod
    def _official_verdict(self, files: Files) -> Verdict:
        """The verdict of the challenge's checker, which knows no pins."""

    def choose_objective(self, name: str | None) -> None:
        super().choose_objective(name)
        if self.objective and self.objective != self.problem.objective:
            self.problem, self._last_review = replace(self.problem, objective=self.objective), None
            vars(self).pop("compiler", None)

    def read_now(self, text: str) -> Present:
        published = self._publication.problem
        return Present(now := read_present(published, text), published.names.stamp(now))

    def read_flag(self, flag: str, text: str, so_far: Situation[Fact]) -> Notice[Fact]:
        if flag not in READERS:
            raise ValueError(f"air has no such incident. {suggest(flag, READERS)}")
        day = self._day(so_far.issued)
        is_local = flag == "ground" and not day.names.zones.implied(None)
        is_situated = is_local or flag == "defer" or flag in self.dependent_flags
        fact = READERS[flag](self._so_far(so_far) if is_situated else day, text)
        if isinstance(fact, Absence) and (same := [n for n in so_far.notices if n.fact == fact]):
            return notice_of(day, same[0].fact, flag, same[0].text)
        if isinstance(fact, Deferral) or (isinstance(fact, Outage | Absence) and fact.local_to):
            # The situation gave it its meaning, which it must keep when a later round reads it.
            return filed_notice(day, fact)
        return notice_of(day, fact, flag, text)

    def in_situation(self, situation: Situation[Fact]) -> Self:
        return type(self)(self._publication, situation)

    def with_other_incidents(self, incidents: Sequence[Incident]) -> AirInstance:
        return self.under(self._publication.filed(incidents))

    def record_in(self, plan: PlanData) -> Record:
        return read_record(plan.get(RECORD_FILE)).situation

    def with_record(self, plan: PlanData, record: Record) -> PlanData:
        whole = read_record(plan[RECORD_FILE])._replace(situation=record)
        return {**plan, RECORD_FILE: whole.text()}

    @property
    def present(self) -> float:
        return self.problem.start

    def converted(self, form: str, target: Path) -> Mapping[Path, bytes]:
        files, notes = converted(
            self.problem,
            form,
            target,
            is_challenge=self._follows_challenge,
            is_roadef=self.format == "roadef",
        )
        self.notes = [*self.notes, *notes]
        return files

    @rare_collections()
    def check(self, plan: Source) -> Verdict:
        return with_labels(self._verdict(plan), self.problem.names)

    def _verdict(self, plan: Source) -> Verdict:
        """A plan's verdict. Under the challenge's rules, pins and `operations` need two checks."""
        with reading_whole(files := texts_or_path(plan, "plan"), self.plan_files[0]):
            if not self._follows_challenge:
                return self._own_verdict(files)
            official = self._official_verdict(files)
            if not official.valid or (self.objective == CHALLENGE and not self.problem.pins):
                return official
            own = self._own_verdict(files)
        return official if own.valid and self.objective == CHALLENGE else own

    def plan_data(self, plan: Source) -> PlanData:
        if self.issued is not None and plan is self.issued:  # it has been found well-formed
            return self.issued
        with reading_whole(files := texts_or_path(plan, "plan"), self.plan_files[0]):
            self._read_plan(self.problem, files)
            return self._texts(files)

    @rare_collections()
    def plan_in(self, plan: Source) -> Plan:
        """The issued plan and the last encoded are not read again. `check` reads the texts."""
        if plan is self.issued:
            return self._issued_plan
        files, known = texts_or_path(plan, "plan"), self._last_encoded
        if known and isinstance(files, Mapping) and known[0].items() <= files.items():
            return known[1]
        with reading_whole(files, self.plan_files[0]):
            return self._read_plan(self.problem, files)

    @cached_property
    def _issued_plan(self) -> Plan:
        return self._read_plan(self.problem, texts_or_path(self.issued, "plan"))

    def decode(self, plan: Source) -> Solution:
        found = self.plan_in(plan)
        if found.flights and not any(f.key in self.problem.flights for f in found.flights):
            problem = "this plan has none of the instance's flights. Name a plan for this instance."
            raise InputError(str(plan) if isinstance(plan, Path) else "plan", problem)
        return decode(self.compiler, found)

    def encode(self, plan: Solution) -> PlanData:
        encoded = encode(self.compiler, plan)
        self._last_encoded = self._written(encoded), encoded
        return dict(self._last_encoded[0])

    def annotate(self, plan: PlanData, verdict: Verdict) -> Annotated:
        review = self._review(plan)
        return Annotated(
            {**plan, RECORD_FILE: self._record_text(plan)}, review.changes(), review.counts()
        )

    def margins(self, plan: PlanData) -> Sequence[Margin]:
        return self._review(plan).margins() if self.problem.crewing else ()

    def default_output(self) -> str:
        return f"{self.name}.plan"

    def outputs(self, output: Path) -> list[Path]:
        if output.suffix.lower() in (".csv", ".xlsx"):
            raise InputError(str(output), "name a folder. The CSV files are written into it.")
        return [
            output / name for name in (*self.plan_files, RECORD_FILE, *table_files(self.problem))
        ]

    def contents(self, plan: PlanData) -> list[bytes]:
        record = plan.get(RECORD_FILE) or self._record_text(plan)
        if any(name not in plan for name in self.plan_files):
            plan = {**self._written(self.plan_in(plan)), **plan}
        tables = [plan[name].encode() for name in self.plan_files]
        return [*tables, record.encode(), *self._review(plan).tables()]

    def _own_verdict(self, files: Files) -> Verdict:
        plan = self._read_plan(self.problem, files)
        return replace(self._publication.judge.verdict(self.problem, plan), notes=plan.notes)

    def _so_far(self, situation: Situation[Fact]) -> Problem:
        """All the flags of a round are read in one situation, whose past is replayed once."""
        if self._last_so_far is None or self._last_so_far[0] is not situation:
            self._last_so_far = situation, situated(self._day(situation.issued), situation)[0]
        return self._last_so_far[1]

    def _day(self, issued: PlanData | None) -> Problem:
        """The published schedule, with an issued plan and the flights that it has created."""
        published = self._publication.problem
        if issued is None:
            return published
        if self._publication.last_issued is None or self._publication.last_issued[0] is not issued:
            _, first, reportings = read_record(issued.get(RECORD_FILE))
            plan = self._read_plan(published, with_told_crews(issued))
            day = with_issued(published, replace(plan, reportings=reportings), first)
            if misfit := self._misfit(plan, day):
                fault = f"this plan was not made for this instance. {misfit}"
                raise InputError("--start-from", f"{fault} Name the plan that was issued.")
            self._publication.last_issued = issued, day
        return self._publication.last_issued[1]

    def _misfit(self, issued: Plan, day: Problem) -> str | None:
        """What shows that the issued plan was made for another schedule, if anything does."""
        if crew := stray_crew(day):
            return f"It has a crew {shown(crew)}."
        if violation := self._publication.judge.misfit(issued):
            return violation.message
        if key := stray_flight(day):
            return f"It lands {day.names.flight(key)} at {day.issued_flights[key].destination}."
        return None

    def _notes(self) -> list[str]:
        problem, now = self.problem, self.situation.now
        notes = [
            note for note in self._publication.notes if note != NO_START or problem.now is None
        ]
        news = [notice.fact for notice in self.situation.notices if notice.is_new]
        notes += situation_notes(problem, now.time if now else None, news)
        return notes if self._follows_challenge else [*notes, *incident_warnings(problem)]

    def _record_text(self, plan: PlanData) -> str:
        problem = self.problem
        issued = self.issued and self._tables_in(with_told_crews(self.issued))
        if issued and (told := problem.issued):
            before = PlanRecord(Record(), first_issued(problem, told), told.reportings)
            if any(before.first_issued) or before.reportings:
                issued = {**issued, RECORD_FILE: before.text()}
        view = self._review(plan).view
        first = first_issued(problem, Plan(list(view.flights.values()), (), view.names))
        standings = day.standings if (day := self.compiler.crew_day) else {}
        reportings = {name: own.reportings for name, own in standings.items() if own.begun}
        return PlanRecord(Record.of(self.situation, issued), first, reportings).text()

    def _tables_in(self, plan: PlanData) -> PlanData:
        return {name: plan[name] for name in self.plan_files if name in plan}

    def _review(self, plan: PlanData) -> Review:
        """The plan that is reviewed is usually the one just encoded, and is then written."""
        tables, last = self._tables_in(plan), self._last_review  # the server asks from two threads
        if last is None or last[0] != tables:
            last = self._last_review = tables, Review(self.compiler, self.plan_in(tables))
        return last[1]


def texts_or_path(source: object, what: str) -> Files:
    if isinstance(source, Path):
        return source
    if isinstance(source, Mapping) and all(isinstance(text, str) for text in source.values()):
        return source
    raise InputError(what, f"this is no {what}. Pass a folder, or a dict of its files' texts.")


def _has_news(situation: Situation[Fact]) -> bool:
    """Whether anything but pins has come since the files were written. A deferral always has."""
    is_told = any(
        isinstance(notice.fact, Deferral) or not (notice.is_filed or notice.kind == "pin")
        for notice in situation.notices
    )
    return bool(
        is_told or situation.now or situation.issued or situation.lifted or situation.observations
    )
