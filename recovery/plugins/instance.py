"""What the core asks of an instance, whatever its domain."""

from collections.abc import Iterator, Mapping, Sequence
from types import MappingProxyType
from typing import Any, NamedTuple

from recovery.plan.comparison import Assessment
from recovery.plan.data import PlanData, Source
from recovery.plan.explanation import Action, Courses, Explanation
from recovery.plan.forms import DeskForms
from recovery.plan.orders import marked
from recovery.plan.reversals import Reversal
from recovery.plugins import study as sapi
from recovery.plugins.domain import Domain
from recovery.plugins.hooks import loaded
from recovery.plugins.situated import Situated
from recovery.plugins.study import Study
from recovery.situation.lifts import lift_clause
from recovery.situation.reading import NOW, Incidents
from recovery.text.bulk import rare_collections
from recovery.text.errors import InputError, suggest


class Provenance(NamedTuple):
    """What a program gave to make an instance, so that a run of it can be kept."""

    source: Source
    encoding: str | None = None
    flags: Incidents = MappingProxyType({})
    held: Mapping[str, bytes] = MappingProxyType({})
    """The files in memory that the flags name."""

    def with_flags(self, flags: Incidents, held: Mapping[str, bytes]) -> "Provenance":
        """With more flags. A new present replaces the old."""
        joined = {flag: [*self.flags.get(flag, ()), *flags[flag]] for flag in flags if flag != NOW}
        return self._replace(flags={**self.flags, **flags, **joined}, held=held)


class Instance(Situated):
    """A validated problem. Each of its bases has one job, and here its domain's hooks are called.

    `Description` has what the reader sets, `PlanFormat` what every domain must implement,
    `SituationHooks` what a domain with flags implements, and `Situated` makes the copies.
    """

    domain: Domain["Instance", Any]
    provenance: Provenance | None = None

    def explain(self, plan: PlanData) -> Explanation:
        """A plan's orders and the causes of its delays, as the domain tells them."""
        return self.__explained(dict(plan) if plan is self.issued else plan).completed()

    def __explained(self, plan: PlanData) -> Explanation:
        """Of the `issued` plan itself only the orders count, so a domain may leave out why."""
        if self.domain.explainer is None:
            return Explanation([], {})
        with rare_collections():
            return loaded(self.domain.explainer)(self, plan)

    def briefing(self, plan: PlanData) -> Explanation:
        """`explain`, with each order marked against the issued plan, and those withdrawn."""
        explanation = self.explain(plan)
        return explanation._replace(actions=self.__marked(explanation.actions)).completed()

    def orders_for(self, plan: PlanData) -> Sequence[Action]:
        """The orders of the `briefing`."""
        if self.domain.order_writer is None:
            return self.briefing(plan).actions
        own = dict(plan) if plan is self.issued else plan
        with rare_collections():
            return self.__marked(loaded(self.domain.order_writer)(self, own))

    def __marked(self, orders: Sequence[Action]) -> Sequence[Action]:
        if self.issued is None or self.prices_against_issued:
            return orders
        issued, lifts = self.__explained(self.issued).actions, lift_clause(self.situation)
        return marked(orders, issued, lifts and f"{lifts}.")

    def courses_in(self, plan: PlanData) -> Courses:
        return loaded(self.domain.tracer)(self, plan) if self.domain.tracer else {}

    def assess(self, plan: Source) -> Assessment:
        """All that a comparison needs to know of a plan."""
        if not (verdict := self.check(plan)).valid:
            return Assessment(verdict, (), {})
        data = self.plan_data(plan)
        return Assessment(verdict, self.annotate(data, verdict).changes, self.courses_in(data))

    def reversals(self, plan: PlanData) -> Iterator[Reversal]:
        """The opposites of a plan's decisions, the most promising first."""
        if self.domain.reverser:
            yield from loaded(self.domain.reverser)(self, plan)

    def desk_forms(self) -> DeskForms:
        hook = self.domain.desk_forms
        return loaded(hook)(self) if hook else DeskForms((), {})

    @property
    def studies(self) -> dict[str, Study]:
        """The domain's SAPI studies that take this format, by name."""
        return {study.name: study for study in self.domain.studies if self.format in study.formats}

    def study(self, name: str | None = None) -> Study:
        """The study of that name, or the usual one. Raises InputError if it does not fit."""
        studies = self.studies
        if not studies:
            raise InputError(self.name, f"the {self.format} format has no SAPI. Name another.")
        if name is not None and name not in studies:
            problem = f'the {self.format} format has no events "{name}".'
            raise InputError("--events", f"{problem} {suggest(name, studies)}")
        study = studies[name or next(iter(studies))]
        self.refuse_features(study.lacks, sapi.METHOD)
        return study
