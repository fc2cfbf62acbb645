"""What a page's scripts draw and list, as JSON data."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import is_dataclass
from typing import Any, NamedTuple

from recovery.plan.changes import Change, TimeText
from recovery.plan.comparison import Comparison
from recovery.plan.explanation import by_actor
from recovery.report.charts import Atlas, Chart, Excerpt, Listing, Look, PinOffer, Subject
from recovery.report.comparison import difference_columns, difference_row
from recovery.report.shown_plan import ShownPlan
from recovery.report.wording import CHANGE_COLUMNS, Words, in_currency, readable, unit
from recovery.solving.result import Result

ISSUED_LEGEND = {Look.ORIGINAL: "issued", Look.USUAL: "as issued"}
CHANGES = Excerpt("Changes", "Every change against the published plan.", CHANGE_COLUMNS[:-1])
DIFFERENCES = "All that the plans do differently. A dash means that a plan has no such change."
LONGEST_WITH_REMARK = 130
"""The characters of an order, beyond which its remark would crowd others out of the list."""
_SECONDS = re.compile(r"(?<=\d:\d\d):\d\d")


class Item(NamedTuple):
    """An order or a violation, in the list beside the charts."""

    group: str
    who: str
    when: int | None
    text: str
    clock: str = ""
    remark: str = ""
    """A few words on why. The list has these, unless it is asked for the whole reasons."""
    reason: str = ""
    state: str = ""
    """An order's, if there is an issued plan."""
    amends: str = ""
    """The issued order that a new one replaces."""
    violation: int | None = None
    """The number that a violation's marks have too."""
    pins: Sequence[PinOffer] = ()


def page_data(
    plans: Sequence[ShownPlan],
    atlases: Sequence[Atlas],
    comparison: Comparison | None,
    result: Result | None,
    *,
    embedded: bool,
) -> Any:
    """The constant DATA of the scripts. Only an `embedded` page can pin, so only it gets pins."""
    instance = plans[0].instance
    both = Atlas(aliases={**atlases[-1].aliases, **atlases[0].aliases})
    shared = [_differences(comparison, instance.words, both)] if comparison else []
    data = {
        "plans": [_plan_data(*each) for each in zip(plans, atlases, strict=True)],
        "shared": shared,
        "unit": unit(instance.currency),
        "run": result and [result.progress, result.bounds, result.seconds, result.cost],
        "embedded": embedded,
    }
    return _Packer(with_pins=embedded).fields(data)


def _plan_data(shown: ShownPlan, atlas: Atlas) -> "_Fields":
    instance = shown.instance
    tables = (_changes(shown, excerpt, atlas) for excerpt in (*atlas.excerpts, CHANGES))
    is_against_issued = instance.issued is not None and instance.prices_against_issued
    causes = shown.explanation.causes.items()
    return _Fields(
        name=shown.name,
        valid=shown.verdict.valid,
        explained=instance.domain.explainer is not None or not shown.changes,
        items=list(_items(shown, atlas)),
        causes={atlas.name_of(who): list(map(readable, why)) for who, why in causes},
        charts=[*atlas.charts, *tables],
        axis=_Fields(atlas.axis._asdict()),
        legend={**atlas.legend, **ISSUED_LEGEND} if is_against_issued else atlas.legend,
        **{name: getattr(atlas, name) for name in ("span", "focus", "now", "subject")},
    )


def _items(shown: ShownPlan, atlas: Atlas) -> Iterator[Item]:
    for number, found in enumerate(shown.violations):
        who = atlas.name_of(next(iter(found.who), ""))
        yield Item("", who, found.when, readable(found.message), violation=number)
    is_marked = shown.instance.issued is not None
    for actor, orders in by_actor(shown.explanation.actions).items():
        for order in orders:
            text = order.instruction if order.reason else order.text
            remark = order.text.removeprefix(text) if len(order.text) <= LONGEST_WITH_REMARK else ""
            yield Item(
                *(actor, atlas.name_of(order.who), order.time, readable(text)),
                clock=_SECONDS.sub("", order.clock),
                remark=readable(remark),
                reason=readable(order.reason),
                state=order.state * is_marked,
                amends=readable(order.amends),
                pins=[PinOffer("", order.pin)] if order.pin and order.state != "withdrawn" else (),
            )


def _changes(shown: ShownPlan, excerpt: Excerpt, atlas: Atlas) -> Listing:
    """The costliest changes come first."""
    words, kinds = Words(shown.instance), excerpt.kinds
    changes = [change for change in shown.changes if not kinds or change.kind in kinds]
    changes.sort(key=lambda change: -change.cost)
    return Listing(
        title=excerpt.title,
        caption=excerpt.caption if shown.verdict.valid else "Only a valid plan has this list.",
        columns=[*excerpt.columns, in_currency("Cost", shown.instance.currency)],
        rows=[_change_row(change, words) for change in changes],
        subjects=[_subject(atlas, own.who, own.where, own.new, own.planned) for own in changes],
    )


def _change_row(change: Change, words: Words) -> tuple[str | float, ...]:
    kind = words.word(change.kind)
    return kind, change.who, change.where, *map(readable, (change.planned, change.new)), change.cost


def _differences(comparison: Comparison, words: Mapping[str, str], atlas: Atlas) -> Listing:
    differences, are_valid = comparison.differences, comparison.a.valid and comparison.b.valid
    return Listing(
        title="Differences",
        caption=DIFFERENCES if are_valid else "Only two valid plans have this list.",
        columns=difference_columns(comparison.currency),
        rows=[(*map(readable, difference_row(own, words)), own.cost) for own in differences],
        subjects=[_subject(atlas, own.who, own.where, own.planned) for own in differences],
    )


def _subject(atlas: Atlas, who: str, where: str, *texts: str) -> Subject:
    """Its time is that of the first of the texts that words one."""
    times = (text.time for text in texts if isinstance(text, TimeText))
    return Subject(atlas.name_of(who), where, next(times, None))


class _Fields(dict[str, Any]):
    """A mapping whose keys are our own names, and so may be those of a JavaScript object."""


class _Packer(NamedTuple):
    """Writes values as `unpacked` in plan.js reads them. No user's name becomes an object's key."""

    with_pins: bool

    def fields(self, named: Mapping[str, Any]) -> dict[str, Any]:
        return {name: self.packed(value) for name, value in named.items()}

    def packed(self, value: Any) -> Any:
        if is_dataclass(value):
            return {"kind": type(value).__name__, **self.fields(vars(value))}
        if isinstance(value, _Fields):
            return self.fields(value)
        if isinstance(value, Mapping):
            return {"pairs": [(key, self.packed(each)) for key, each in value.items()]}
        if isinstance(value, list | tuple) and value:
            if hasattr(value[0], "_fields"):
                return self._records(value)
            if isinstance(value[0], Chart | _Fields):
                return {"list": [self.packed(each) for each in value]}
        return value

    def _records(self, records: Sequence[Any]) -> dict[str, Any]:
        fields = records[0]._fields
        if fields[-1] == "pins" and not self.with_pins:
            return {"fields": fields[:-1], "records": [record[:-1] for record in records]}
        return {"fields": fields, "records": records}
