"""Two plans of one instance, side by side."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass
from datetime import datetime
from functools import cached_property
from itertools import zip_longest
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

from recovery.plan.changes import Change
from recovery.plan.data import Source
from recovery.plan.explanation import Courses
from recovery.plan.tables import Table, TimeAxis, frame_of
from recovery.verdict import Verdict

if TYPE_CHECKING:
    from polars import DataFrame

COURSE = "course"
"""The kind of a difference that is no change of either plan, such as another route."""


_WORD = re.compile(r"[^\s,]+")


class Assessment(NamedTuple):
    """A plan as it is compared. One that is not valid has only its verdict."""

    verdict: Verdict
    changes: Sequence[Change]
    courses: Courses
    creations: Mapping[str, str] = MappingProxyType({})
    """For each name that the plan has given, as to a new flight, what it stands for in any plan."""

    def changes_by_content(self) -> dict[Change, list[Change]]:
        """Its changes, under what they would be in a plan that gives other names."""

        def content(text: str) -> str:
            return _WORD.sub(lambda word: self.creations.get(word[0], word[0]), text)

        found = defaultdict[Change, list[Change]](list)
        for own in self.changes:
            who = self.creations.get(own.who, own.who)
            found[own._replace(who=who, new=content(own.new)) if self.creations else own].append(
                own
            )
        return found


class Assessor(Protocol):
    """The part of an `Instance` that a comparison uses."""

    currency: str
    time_axis: TimeAxis | None

    def assess(self, plan: Source) -> Assessment: ...


class Term(NamedTuple):
    """A term of the cost. An invalid plan has None."""

    name: str
    a: float | None
    b: float | None
    difference: float | None
    """How much more plan B pays."""


class Difference(NamedTuple):
    """Something that the plans do differently. A plan that lacks this change has None."""

    who: str
    kind: str
    where: str
    planned: str
    a: str | None
    b: str | None
    cost: float
    """How much more plan B pays for it."""


class ComparisonFrames(NamedTuple):
    costs: "DataFrame"
    """Each term of the cost, in both plans."""
    differences: "DataFrame"


@dataclass(frozen=True)
class Comparison:
    """Two plans side by side: their verdicts `a` and `b`, their costs, and what differs."""

    a: Verdict
    b: Verdict
    terms: Sequence[Term]
    """The terms that either plan pays."""
    total: Term
    differences: Sequence[Difference]
    """By train or flight, the greatest first. There are none unless both plans are valid."""
    currency: str = ""
    time_axis: TimeAxis | None = None

    @cached_property
    def frames(self) -> ComparisonFrames:
        costs: dict[str, type] = {"term": str, "a": float, "b": float, "difference": float}
        columns: dict[str, type] = {
            **dict.fromkeys(("who", "kind", "where", "planned", "a", "b"), str),
            **dict.fromkeys(("planned_time", "a_time", "b_time"), datetime),
            "cost": float,
        }
        rows = (
            (own.who, own.kind, own.where, *[own.planned, own.a, own.b] * 2, own.cost)
            for own in self.differences
        )
        tables = Table(costs, self.terms), Table(columns, rows)
        return ComparisonFrames(*(frame_of(table, self.time_axis) for table in tables))

    def as_json(self) -> dict[str, Any]:
        sides = {"a": self.a, "b": self.b}
        return {
            **{name: {"valid": v.valid, "cost": v.cost, **asdict(v)} for name, v in sides.items()},
            "currency": self.currency,
            "difference": self.total.difference,
            "terms": [term._asdict() for term in self.terms],
            "differences": [difference._asdict() for difference in self.differences],
        }


def compare(
    instance: Assessor, source_a: Source, source_b: Source, instance_b: Assessor | None = None
) -> Comparison:
    """Plan B is judged by `instance_b`, if it was made in another situation than plan A."""
    plan_a, plan_b = instance.assess(source_a), (instance_b or instance).assess(source_b)
    return side_by_side(plan_a, plan_b, instance)


def side_by_side(plan_a: Assessment, plan_b: Assessment, instance: Assessor) -> Comparison:
    """The comparison of two plans that have been assessed."""
    a, b = plan_a.verdict, plan_b.verdict
    differences: list[Difference] = []
    if a.valid and b.valid:
        differences += _unshared(plan_a, plan_b)
        listed = {difference.who for difference in differences}
        partings = _partings(plan_a.courses, plan_b.courses)
        differences += [parting for parting in partings if parting.who not in listed]
    total = _term("total", a.cost, b.cost)
    units = instance.currency, instance.time_axis
    return Comparison(a, b, _terms(a, b), total, _grouped(differences), *units)


def _terms(a: Verdict, b: Verdict) -> list[Term]:
    paid = (name for side in (a, b) if side.valid for name, cost in side.breakdown.items() if cost)
    return [
        _term(name, *(side.breakdown.get(name, 0) if side.valid else None for side in (a, b)))
        for name in dict.fromkeys(paid)
    ]


def _term(name: str, a: float | None, b: float | None) -> Term:
    return Term(name, a, b, None if a is None or b is None else round(b - a, 6))


def _unshared(a: Assessment, b: Assessment) -> Iterator[Difference]:
    """Changes of one subject are paired. A plan may have several, as when a party is split."""
    in_a, in_b = a.changes_by_content(), b.changes_by_content()
    subjects = defaultdict[tuple[str, str, str, str], tuple[list[Change], ...]](lambda: ([], []))
    for side, (own, theirs) in enumerate([(in_a, in_b), (in_b, in_a)]):
        for change in (c for key, same in own.items() for c in same[len(theirs.get(key, ())) :]):
            subjects[change.who, change.kind, change.where, change.planned][side].append(change)
    for subject, sides in subjects.items():
        for one, other in zip_longest(*sides):
            extra = (other.cost if other else 0) - (one.cost if one else 0)
            yield Difference(*subject, one and one.new, other and other.new, round(extra, 6))


def _partings(a: Courses, b: Courses) -> Iterator[Difference]:
    """Where each one's courses first differ, which may cost nothing and be no change."""
    for who in {**a, **b}:
        for one, other in zip_longest(a.get(who, ()), b.get(who, ())):
            if one != other:
                yield Difference(who, COURSE, "", "", one, other, 0)
                break


def _grouped(differences: Sequence[Difference]) -> list[Difference]:
    sizes = defaultdict[str, float](float)
    for difference in differences:
        sizes[difference.who] += abs(difference.cost)
    return sorted(differences, key=lambda difference: (-sizes[difference.who], difference.who))
