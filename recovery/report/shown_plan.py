"""A plan as a page shows it: from a run, or from anyone's file."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple, Self

from recovery.plan.changes import Change, Counts
from recovery.plan.comparison import Assessment
from recovery.plan.explanation import Explanation
from recovery.plugins import Instance, PlanData, Source
from recovery.plugins.hooks import loaded
from recovery.report.charts import Atlas, Look
from recovery.report.marking import Finding, mark
from recovery.solving.draft import unmarked
from recovery.solving.result import Result
from recovery.verdict import Verdict, Violation


class ShownPlan(NamedTuple):
    """A plan with all that its page shows: verdict, changes, counts and explanation."""

    instance: Instance
    """In the situation in which the plan is judged."""
    name: str
    plan: PlanData
    verdict: Verdict
    changes: Sequence[Change]
    counts: Counts
    explanation: Explanation

    @classmethod
    def checked(cls, instance: Instance, name: str, source: Source) -> Self:
        """The plan in a file or in data, checked and explained."""
        plan = instance.plan_data(source)
        verdict = instance.verdict_on(source)
        verdict = replace(verdict, notes=[*instance.notes, *verdict.notes])
        if not verdict.valid:
            return cls._invalid(instance, name, plan, verdict)
        _, changes, counts = instance.annotate(plan, verdict)
        verdict = replace(verdict, notes=[*verdict.notes, *instance.notes_on(plan)])
        return cls(instance, name, plan, verdict, changes, counts, instance.briefing(plan))

    @classmethod
    def of_result(cls, instance: Instance, result: Result) -> Self | None:
        """The plan or draft of a run, or None if it found neither."""
        name = "This plan"
        if result.draft:
            verdict = Verdict(result.draft.conflicts, notes=result.notes)
            return cls._invalid(instance, name, unmarked(result.draft.plan), verdict)
        if (plan := result.plan) is None:
            return None
        verdict = Verdict(breakdown=result.breakdown, notes=result.notes)
        return cls(
            instance, name, plan, verdict, result.changes, result.counts, instance.briefing(plan)
        )

    @classmethod
    def _invalid(cls, instance: Instance, name: str, plan: PlanData, verdict: Verdict) -> Self:
        return cls(instance, name, plan, verdict, (), {}, Explanation([], {}))

    @property
    def violations(self) -> list[Violation]:
        """In time order, and then those that have no time."""
        return sorted(self.verdict.violations, key=lambda own: (own.when is None, own.when))

    def assessment(self) -> Assessment:
        """The plan as it is compared. An invalid one is not checked again."""
        if self.verdict.valid:
            return self.instance.assess(self.plan)
        return Assessment(self.verdict, (), {})

    def atlas(self, probabilities: Iterable[Finding] = ()) -> Atlas:
        """The domain's charts of this plan, with its violations and SAPI's probabilities marked."""
        charter = self.instance.domain.charter
        atlas: Atlas = loaded(charter)(self.instance, self.plan) if charter else Atlas()
        violations = [
            Finding(Look.VIOLATION, "", found.who, found.where, found.when, violation=number)
            for number, found in enumerate(self.violations)
        ]
        mark(atlas, [*probabilities, *violations])
        return atlas
