"""The controller's page: what to do and why, beside the charts."""

from collections.abc import Sequence
from typing import NamedTuple

from recovery.plan.comparison import Comparison, side_by_side
from recovery.plugins import Instance, Source, omissions
from recovery.report.background import Background, background_of
from recovery.report.comparison import LETTERS, comparison_headline, cost_table
from recovery.report.html import render
from recovery.report.page_data import page_data
from recovery.report.sections import sections_of
from recovery.report.shown_plan import ShownPlan
from recovery.report.wording import Words, headline
from recovery.situation.record import Record
from recovery.solving.driver import Watch
from recovery.solving.result import Result

SCRIPTS = (
    *("elements", "extent", "time", "looks", "traces", "frame"),
    *("lines", "network", "bars", "usage", "listing", "costs"),
    *("orders", "choice", "surroundings", "plan"),
)


class NamedPlan(NamedTuple):
    """Anyone's plan, valid or not."""

    instance: Instance
    """In the situation in which the plan is judged."""
    name: str
    plan: Source


def page(instance: Instance, result: Result, *, embedded: bool = False) -> str:
    """The HTML page of a run's result. An `embedded` page is for a frame of the desk."""
    if (shown := ShownPlan.of_result(instance, result)) is None:
        title, texts = Words(instance).title, [headline(result), *result.notes]
        return render(__package__, "no_plan.html", title=title, texts=texts)
    is_hurried = result.stopped_by == "interrupt"
    background = Background() if is_hurried else background_of(instance, predicts=not embedded)
    return _rendered([shown], [background], result, embedded)


def page_of_plans(plans: Sequence[NamedPlan], *, embedded: bool = False) -> str:
    """The HTML page of one plan, or of two that it compares and switches between."""
    return page_of([ShownPlan.checked(*plan) for plan in plans], embedded=embedded)


def page_of(
    plans: Sequence[ShownPlan], watch: Watch = lambda _: None, *, embedded: bool = False
) -> str:
    """`page_of_plans`, for plans that have been checked."""
    first, last = plans[0].instance, plans[-1].instance
    backgrounds = [background_of(first, watch, predicts=not embedded)] * len(plans)
    if Record.of(first.situation, first.issued) != Record.of(last.situation, last.issued):
        backgrounds[-1] = background_of(last, watch, predicts=not embedded)
    return _rendered(plans, backgrounds, None, embedded)


def _rendered(
    plans: Sequence[ShownPlan],
    backgrounds: Sequence[Background],
    result: Result | None,
    embedded: bool,
) -> str:
    instance, comparison = plans[0].instance, _comparison(plans)
    if comparison:
        lettered = zip(LETTERS, plans, strict=True)
        plans = [plan._replace(name=f"{letter}: {plan.name}") for letter, plan in lettered]
    atlases = [plan.atlas(own.probabilities) for plan, own in zip(plans, backgrounds, strict=True)]
    return render(
        __package__,
        "plan.html",
        title=Words(instance).title,
        embedded=embedded,
        ignored=instance.ignored,
        verdict=comparison_headline(comparison) if comparison else "",
        costs_compared=comparison and cost_table(comparison, instance.words),
        notes=_notes(plans, backgrounds),
        plans=[
            sections_of(*each, result) for each in zip(plans, atlases, backgrounds, strict=True)
        ],
        data=page_data(plans, atlases, comparison, result, embedded=embedded),
        scripts=[f"static/{name}.js" for name in SCRIPTS],
    )


def _comparison(plans: Sequence[ShownPlan]) -> Comparison | None:
    if len(plans) == 1:
        return None
    a, b = plans
    return side_by_side(a.assessment(), b.assessment(), a.instance)


def _notes(plans: Sequence[ShownPlan], backgrounds: Sequence[Background]) -> list[str]:
    """What the plans assume or leave out. What the files have that is ignored stands apart."""
    notes = [str(plan.instance.feed_use) for plan in plans if plan.instance.feed_use]
    notes += [note for plan in plans for note in plan.verdict.notes]
    notes += [note for background in backgrounds for note in background.notes]
    apart = omissions(plans[0].instance.ignored)
    return [note for note in dict.fromkeys(notes) if note not in apart]
