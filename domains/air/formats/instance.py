"""A ROADEF 2009 instance as the core and the methods see it."""

from functools import cached_property
from pathlib import Path

from checkers import roadef as checker
from checkers.roadef.problem import Problem
from domains.air import DOMAIN
from domains.air.formats.compile import Compiler
from domains.air.formats.decode import decode
from domains.air.formats.encode import Encoder
from domains.air.formats.times import time_text
from domains.air.model.instance import AirInstance
from domains.air.model.network import Network
from domains.air.model.plan import Plan
from recovery.plan.changes import Change
from recovery.plugins import PlanData, Source
from recovery.text.errors import InputError
from recovery.verdict import Verdict

PLAN_FILES = (*checker.SOLUTION_FILES,)


class RoadefInstance(AirInstance):
    domain = DOMAIN
    format = "roadef"
    name = "instance"

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.notes = problem.notes
        self.aircraft_names = list(problem.aircraft)
        self.airport_names = list(problem.airports)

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
        return checker.check(self.problem, plan)

    def encode(self, plan: Plan) -> PlanData:
        return self._encoder.files(plan)

    def decode(self, plan: Source) -> Plan:
        return decode(self._compiler, checker.read_solution(plan))

    def annotate(self, plan: PlanData, verdict: Verdict) -> tuple[PlanData, list[Change]]:
        return plan, []

    def default_output(self) -> str:
        return f"{self.name}.plan"

    def outputs(self, output: Path) -> list[Path]:
        if output.suffix.lower() == ".csv":
            raise InputError(str(output), "name a folder. The CSV files are written into it.")
        return [output / name for name in PLAN_FILES]

    def contents(self, plan: PlanData) -> list[bytes]:
        return [plan[name].encode() for name in PLAN_FILES]


def read(source: Source) -> RoadefInstance:
    instance = RoadefInstance(checker.read_problem(source))
    if isinstance(source, Path):
        instance.name = source.resolve().name
        instance.inputs = [source / name for name in checker.INSTANCE_FILES]
    return instance
