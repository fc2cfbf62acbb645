"""An air instance as the core and the methods see it, whichever files it came from."""

from abc import abstractmethod
from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from pathlib import Path

from checkers.roadef import Problem, Solution
from checkers.roadef.airline import Names, Schedule
from checkers.roadef.judge import judge
from checkers.roadef.problem import CHALLENGE, OPERATIONS
from checkers.roadef.wording import Wording
from domains.air import DOMAIN
from domains.air.features import ISSUED, PINS
from domains.air.formats.compile import Compiler
from domains.air.formats.continuing import continued, created_delays
from domains.air.formats.conversion import as_roadef, as_tables
from domains.air.formats.decode import decode
from domains.air.formats.encode import Encoder
from domains.air.formats.incidents import with_incidents
from domains.air.formats.record import RECORD_FILE, Record, read_record
from domains.air.formats.review import TABLE_FILES, Review
from domains.air.formats.words import WORDS
from domains.air.model.instance import AirInstance
from domains.air.model.network import Network
from domains.air.model.plan import Plan
from recovery.plugins import Annotated, Incidents, PlanData, Source
from recovery.text.bulk import rare_collections
from recovery.text.errors import InputError
from recovery.text.whole import reading_whole
from recovery.verdict import Verdict

Files = Path | Mapping[str, str]


class ProblemInstance(AirInstance):
    domain = DOMAIN
    name = "instance"
    words = WORDS
    forms = ("csv", "xlsx", "roadef")
    plan_files: tuple[str, ...]
    """Those that the checker reads."""

    def __init__(self, problem: Problem, wording: Wording) -> None:
        self.problem, self._wording = problem, wording
        self.notes, self.objective = problem.notes, problem.objective
        self.objectives = list(dict.fromkeys([problem.objective, CHALLENGE, OPERATIONS]))
        self.aircraft_names = list(problem.aircraft)
        self.airport_names = list(problem.airports)
        self.pin_names = [pin.text for pin in problem.pins]
        self.features = [PINS] * bool(problem.pins) + [ISSUED] * bool(problem.issued)
        self._original: ProblemInstance | None = None
        self._last_review: tuple[PlanData, Review] | None = None

    @property
    @abstractmethod
    def names(self) -> Names: ...

    @property
    def schedule(self) -> Schedule:
        return Schedule(self.problem, self.names)

    def choose_objective(self, name: str | None) -> None:
        super().choose_objective(name)
        if self.objective and self.objective != self.problem.objective:
            self.problem = replace(self.problem, objective=self.objective)
            self._last_review = None
            for priced in "_compiler", "_encoder":
                vars(self).pop(priced, None)

    @abstractmethod
    def _with_schedule(self, schedule: Schedule) -> "ProblemInstance":
        """Another of this format."""

    @abstractmethod
    def _texts(self, files: Files) -> PlanData:
        """Of a well-formed plan."""

    @property
    def original(self) -> "ProblemInstance":
        """Without the issued plan, if it has one."""
        return self._original or self

    def with_problem(self, problem: Problem) -> "ProblemInstance":
        """The same schedule with other disruptions."""
        instance = self._with_schedule(self.schedule._replace(problem=problem))
        instance._original = self._original
        return instance

    @abstractmethod
    def _read_plan(self, files: Files) -> Solution: ...

    def _read_changes(self, plan: PlanData) -> Solution:
        """It may leave out the passengers who travel as booked and on time."""
        return self._read_plan(plan)

    @cached_property
    def _compiler(self) -> Compiler:
        return Compiler(self.problem)

    @cached_property
    def _encoder(self) -> Encoder:
        return Encoder(self._compiler)

    @property
    def network(self) -> Network:
        return self._compiler.network

    def flight_name(self, flight: int) -> str:
        """Of a planned flight of the network."""
        return self._wording.flight(self._compiler.flights[flight].key)

    def time_text(self, time: int) -> str:
        return self._wording.moment(self._compiler.zero + int(time))

    def with_incidents(self, incidents: Incidents) -> "ProblemInstance":
        return self.with_problem(with_incidents(self.schedule, incidents))

    def continuing(self, issued: PlanData, incidents: Incidents) -> "ProblemInstance":
        record, solution = read_record(issued.get(RECORD_FILE)), self._read_plan(issued)
        instance = self._with_schedule(continued(self.schedule, solution, record, incidents))
        instance._original = self
        return instance

    def flags_in(self, plan: PlanData) -> Incidents:
        return read_record(plan.get(RECORD_FILE)).flags

    def converted(self, form: str, target: Path) -> Mapping[Path, bytes]:
        if self.problem.pins:
            problem = "no air format has a place for it. Leave it out, and give it when you solve."
            raise InputError(self.pin_names[0], problem)
        if self.problem.issued:
            problem = "no air format has a place for an issued plan. Leave the option out."
            raise InputError("--start-from", problem)
        convert = as_roadef if form == "roadef" else as_tables
        files, notes = convert(self.schedule, target, is_roadef=self.format == "roadef")
        self.notes = (*self.problem.notes, *notes)
        return files

    @rare_collections()
    def check(self, plan: Source) -> Verdict:
        return judge(self.problem, self._read_whole(plan))

    def plan_data(self, plan: Source) -> PlanData:
        with reading_whole(files := texts_or_path(plan, "plan"), self.plan_files[0]):
            self._read_plan(files)
            return self._texts(files)

    def _read_whole(self, plan: Source) -> Solution:
        with reading_whole(files := texts_or_path(plan, "plan"), self.plan_files[0]):
            return self._read_plan(files)

    def solution_in(self, plan: PlanData) -> Solution:
        return self._read_plan(plan)

    def decode(self, plan: Source) -> Plan:
        solution = self._read_whole(plan)
        keys = {flight.key for flight in solution.flights}
        if keys and keys.isdisjoint(self.problem.flights):
            problem = "this plan has none of the instance's flights. Name a plan for this instance."
            raise InputError(str(plan) if isinstance(plan, Path) else "plan", problem)
        return decode(self._compiler, solution)

    def annotate(self, plan: PlanData, verdict: Verdict) -> Annotated:
        review = self._review(plan)
        recorded = {**plan, RECORD_FILE: self._record(plan)}
        return Annotated(recorded, review.changes(), review.counts())

    def _record(self, plan: PlanData) -> str:
        delays = {}
        if self.problem.issued:
            delays = created_delays(
                self.schedule, self.original.problem, self._review(plan).flights
            )
        return Record(self.flags, delays).text()

    def default_output(self) -> str:
        return f"{self.name}.plan"

    def outputs(self, output: Path) -> list[Path]:
        if output.suffix.lower() in (".csv", ".xlsx"):
            raise InputError(str(output), "name a folder. The CSV files are written into it.")
        return [output / name for name in (*self.plan_files, RECORD_FILE, *TABLE_FILES)]

    def contents(self, plan: PlanData) -> list[bytes]:
        record = plan.get(RECORD_FILE) or self._record(plan)
        tables = [plan[name].encode() for name in self.plan_files]
        return [*tables, record.encode(), *self._review(plan).tables()]

    def _review(self, plan: PlanData) -> Review:
        """The plan that is written is usually the one just annotated."""
        tables = {name: plan[name] for name in self.plan_files}
        if self._last_review is None or self._last_review[0] != tables:
            self._last_review = tables, Review(self._compiler, self._read_changes(plan))
        return self._last_review[1]


def texts_or_path(source: object, what: str) -> Files:
    if isinstance(source, Path):
        return source
    if isinstance(source, Mapping) and all(isinstance(text, str) for text in source.values()):
        return source
    raise InputError(what, f"this is no {what}. Pass a folder, or a dict of its files' texts.")
