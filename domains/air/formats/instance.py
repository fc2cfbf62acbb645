"""A ROADEF 2009 instance as the core and the methods see it."""

from collections.abc import Mapping
from functools import cached_property
from pathlib import Path

from checkers import roadef as checker
from checkers.roadef.problem import Problem
from domains.air import DOMAIN
from domains.air.formats.compile import Compiler
from domains.air.formats.decode import decode
from domains.air.formats.encode import Encoder
from domains.air.formats.review import TABLE_FILES, Review
from domains.air.formats.texts import time_text
from domains.air.model.instance import AirInstance
from domains.air.model.network import Network
from domains.air.model.plan import Plan
from recovery.plugins import Annotated, PlanData, Source
from recovery.text.errors import InputError
from recovery.text.files import bare_name
from recovery.verdict import Verdict

PLAN_FILES = (*checker.SOLUTION_FILES, *TABLE_FILES)
WORDS = {
    "pax_delay": "passengers' delay",
    "cancel_outbound": "lost trips, outbound",
    "cancel_inbound": "lost trips, inbound or stranded",
    "downgrade": "downgrades",
    "legal_cancel": "refunds and compensation",
    "legal_delay": "meals and hotels",
    "operating_decrease": "saved on cancelled flights",
    "operating_increase": "created flights",
    "operating_swap": "swapped aircraft",
    "position": "aircraft out of position",
    "rebooked": "re-booked",
    "rebooked_passengers": "re-booked passengers",
}


class RoadefInstance(AirInstance):
    domain = DOMAIN
    format = "roadef"
    name = "instance"
    words = WORDS

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.notes = problem.notes
        self.aircraft_names = list(problem.aircraft)
        self.airport_names = list(problem.airports)
        self._last_review: Review | None = None

    @cached_property
    def _compiler(self) -> Compiler:
        return Compiler(self.problem)

    @cached_property
    def _encoder(self) -> Encoder:
        return Encoder(self._compiler)

    @property
    def network(self) -> Network:
        return self._compiler.network

    def time_text(self, time: int) -> str:
        return time_text(self._compiler.zero + int(time))

    def check(self, plan: Source) -> Verdict:
        return checker.check(self.problem, _files(plan, "plan"))

    def encode(self, plan: Plan) -> PlanData:
        return self._encoder.files(plan)

    def decode(self, plan: Source) -> Plan:
        solution = checker.read_solution(_files(plan, "plan"))
        keys = {flight.key for flight in solution.flights}
        if keys and keys.isdisjoint(self.problem.flights):
            problem = "this plan has none of the instance's flights. Name a plan for this instance."
            raise InputError(str(plan) if isinstance(plan, Path) else "plan", problem)
        return decode(self._compiler, solution)

    def annotate(self, plan: PlanData, verdict: Verdict) -> Annotated:
        review = self._review(plan)
        return Annotated(plan, review.changes(), review.counts())

    def default_output(self) -> str:
        return f"{self.name}.plan"

    def outputs(self, output: Path) -> list[Path]:
        if output.suffix.lower() == ".csv":
            raise InputError(str(output), "name a folder. The CSV files are written into it.")
        return [output / name for name in PLAN_FILES]

    def contents(self, plan: PlanData) -> list[bytes]:
        official = [plan[name].encode() for name in checker.SOLUTION_FILES]
        return official + self._review(plan).tables()

    def _review(self, plan: PlanData) -> Review:
        """The plan that is written is usually the one just annotated."""
        if self._last_review is None or self._last_review.files != plan:
            self._last_review = Review(self._compiler, plan)
        return self._last_review


def read(source: Source) -> RoadefInstance:
    instance = RoadefInstance(checker.read_problem(_files(source, "instance")))
    if isinstance(source, Path):
        instance.name = bare_name(source)
        instance.inputs = [source / name for name in checker.INSTANCE_FILES]
    return instance


def _files(source: object, what: str) -> Path | Mapping[str, str]:
    if isinstance(source, Path):
        return source
    if isinstance(source, Mapping) and all(isinstance(text, str) for text in source.values()):
        return source
    raise InputError(what, f"this is no {what}. Pass a folder, or a dict of its files' texts.")
