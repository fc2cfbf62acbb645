"""A schedule as its files have it. The instances of all its situations share one."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

from checkers import roadef
from domains.air.formats.checking import Judge
from domains.air.formats.roadef.rules import with_copies_allowed
from domains.air.formats.roadef.translation import official_problem
from domains.air.formats.situation.notices import filed_notice
from domains.air.problem.facts import Fact
from domains.air.problem.problem import Problem
from recovery.plugins import PlanData
from recovery.situation.situation import Situation


class Publication:
    """The published problem, with the checkers' readings of it."""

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
        self.is_challenge, self._official, self.notes = is_challenge, official, notes
        self.problem = replace(problem, facts=self._as_meant(problem.facts))
        self.last_issued: tuple[PlanData, Problem] | None = None
        """An issued plan, and the problem with it. Every flag of a round is read against that."""

    def filed(self, facts: Sequence[Fact]) -> Situation[Fact]:
        """The situation if the files have these facts."""
        return Situation.filed(filed_notice(self.problem, fact) for fact in self._as_meant(facts))

    def official_problem(self, situation: Situation[Fact]) -> roadef.Problem:
        """The schedule with a situation's filed incidents, for the challenge's checker."""
        facts = [notice.fact for notice in situation.notices if notice.is_filed]
        if facts != self.problem.facts:
            return official_problem(replace(self.problem, facts=facts))
        self._official = self._official or official_problem(self.problem)
        return self._official

    @cached_property
    def judge(self) -> Judge:
        return Judge(self.problem)

    def _as_meant(self, facts: Sequence[Fact]) -> list[Fact]:
        return with_copies_allowed(facts) if self.is_challenge else list(facts)
