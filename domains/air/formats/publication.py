"""A schedule as its files have it. The instances of all its situations share one."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

from checkers import roadef
from domains.air.formats.checking import Judge
from domains.air.formats.roadef.rules import with_copies_allowed
from domains.air.formats.roadef.translation import official_problem
from domains.air.problem.problem import Problem
from recovery.plugins import PlanData


class Publication:
    def __init__(
        self,
        problem: Problem,
        notes: Sequence[str],
        *,
        is_challenge: bool,
        official: roadef.Problem | None = None,
    ) -> None:
        """With `is_challenge`, the challenge's rules hold for as long as there is no news.

        `official` is what the challenge's checker has read, if the files are the challenge's.
        """
        facts = with_copies_allowed(problem.facts) if is_challenge else problem.facts
        self.problem, self.notes = replace(problem, facts=facts), notes
        self.is_challenge, self._official = is_challenge, official
        self.last_issued: tuple[PlanData, Problem] | None = None
        """An issued plan, and the problem with it. Every flag of a round is read against that."""

    @cached_property
    def official_problem(self) -> roadef.Problem:
        return self._official or official_problem(self.problem)

    @cached_property
    def judge(self) -> Judge:
        return Judge(self.problem)
