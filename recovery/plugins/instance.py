"""What the core asks of an instance, whatever its domain."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache
from types import MappingProxyType
from typing import Any, NamedTuple

from recovery.plan.comparison import Assessment
from recovery.plan.data import PlanData, Source
from recovery.plan.explanation import Action, Courses, Explanation
from recovery.plan.forms import DeskForms
from recovery.plan.orders import as_issued, marked
from recovery.plan.reversals import Reversal
from recovery.plugins import study as sapi
from recovery.plugins.domain import Domain
from recovery.plugins.hooks import loaded
from recovery.plugins.situated import Situated
from recovery.plugins.study import Study
from recovery.situation.issued_orders import IssuedOrder
from recovery.situation.lifts import news_clause
from recovery.situation.reading import NOW, Incidents
from recovery.situation.record import Record
from recovery.situation.situation import Situation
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
    __last_orders: tuple[PlanData, Situation[Any], Sequence[Action]] | None = None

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
        orders = self.__marked(explanation.actions, self.__issued_orders())
        return explanation._replace(actions=orders).completed()

    def orders_for(self, plan: PlanData) -> Sequence[Action]:
        """The orders of the `briefing`."""
        if (last := self.__last_orders) and last[0] is plan and last[1] is self.situation:
            return last[2]
        return self.__marked(self.__unmarked(plan), self.__issued_orders())

    def with_orders(self, plan: PlanData) -> PlanData:
        """An annotated plan that also records its orders, and those that were issued before it.

        One that was made from the files alone, as a benchmark's is, is spared the time.
        """
        if self.prices_against_issued or Record.of(self.situation, self.issued).is_empty:
            return plan
        issued = self.__issued_orders()
        orders = self.__marked(self.__unmarked(plan), issued)
        record = replace(self.record_in(plan), orders=as_issued(orders), issued_orders=issued)
        plan = self.with_record(plan, record)
        self.__last_orders = plan, self.situation, orders
        return plan

    def __unmarked(self, plan: PlanData) -> Sequence[Action]:
        if self.domain.order_writer is None:
            return self.explain(plan).actions
        with rare_collections():
            own = dict(plan) if plan is self.issued else plan
            return loaded(self.domain.order_writer)(self, own)

    def __issued_orders(self) -> Sequence[IssuedOrder] | None:
        """As they are recorded, or else as the issued plan had them in its own situation.

        None for a plan that does not tell its situation, such as one that a feed carries.
        """
        issued, published, situation = self.issued, self.published, self.situation
        if situation.issued_orders is not None or self.prices_against_issued:
            return situation.issued_orders
        if issued is not None and situation.is_next_round:
            with suppress(InputError):
                is_told = published.situation.notices or not published.record_in(issued).is_empty
                if is_told and (then := published.as_recorded(issued)).check(issued).valid:
                    return as_issued(then.orders_for(issued))
        return None

    def __marked(
        self, orders: Sequence[Action], issued: Sequence[IssuedOrder] | None
    ) -> Sequence[Action]:
        if (plan := self.issued) is None or self.prices_against_issued:
            return orders
        outstanding = cache(lambda: self.__explained(plan).actions)
        issued = as_issued(outstanding()) if issued is None else issued
        return marked(orders, issued, self.present, outstanding, self.__news)

    def __news(self) -> str:
        if self.domain.news_writer:
            return loaded(self.domain.news_writer)(self)
        return news_clause(self, self.situation, lambda *_: "")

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
