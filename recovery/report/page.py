"""The controller's page: what to do, what it saves, and the charts."""

from collections.abc import Mapping, Sequence
from dataclasses import is_dataclass
from typing import Any

from recovery.plugins import Instance, omissions
from recovery.report.background import Background, background_of
from recovery.report.charts import Listing, Look
from recovery.report.html import render
from recovery.report.sections import alternatives, sections_of
from recovery.report.shown_plan import ShownPlan
from recovery.report.tables import Table
from recovery.report.wording import CHANGE_COLUMNS, Words, headline
from recovery.solving.result import Result

VIEWS = ("lines", "network", "bars", "usage", "listing", "progress")
SCRIPTS = ("elements", "time", "looks", *VIEWS, "desk")
ISSUED_LEGEND = {Look.ORIGINAL: "issued", Look.USUAL: "as issued"}


def page(instance: Instance, result: Result) -> str:
    """The HTML page of a run's result. After an interrupt it skips right-shift and SAPI."""
    lead, remarks = headline(result).replace("\n", " "), result.notes
    if (shown := ShownPlan.of_result(instance, result)) is None:
        title = Words(instance).title
        return render(__package__, "no_plan.html", title=title, texts=[lead, *remarks])
    background = Background() if result.stopped_by == "interrupt" else background_of(instance)
    return page_of([(shown, background)], lead, remarks, result=result)


def page_of(
    plans: Sequence[tuple[ShownPlan, Background]],
    lead: str,
    remarks: Sequence[str],
    *,
    result: Result | None = None,
    comparison: Sequence[Table] = (),
) -> str:
    """The HTML page of one plan, or of two to switch between. Each has its own situation."""
    instance = plans[0][0].instance
    omitted = omissions(instance.ignored, instance.feed_use)
    notes = dict.fromkeys([*remarks, *(note for _, own in plans for note in own.notes)])
    data = {
        "plans": [_plan_data(*plan) for plan in plans],
        "run": result and [result.progress, result.bounds, result.seconds, result.cost],
    }
    return render(
        __package__,
        "plan.html",
        title=Words(instance).title,
        lead=lead,
        ignored=instance.ignored,
        notes=[note for note in notes if note not in omitted],
        plans=[sections_of(*plan, result) for plan in plans],
        tables=[*comparison, alternatives(result)] if result else comparison,
        has_progress=result is not None and result.plan is not None,
        data=data,
        scripts=[f"static/{name}.js" for name in SCRIPTS],
    )


def _plan_data(shown: ShownPlan, background: Background) -> dict[str, Any]:
    """All that the page's scripts need to draw one plan."""
    instance = shown.instance
    atlas, words = shown.atlas(background.probabilities), Words(instance)
    rows = [(words.word(change.kind), *change[1:]) for change in shown.changes]
    caption = f"Costs are in {instance.currency}." * bool(instance.currency)
    if not shown.verdict.valid:
        caption = "Changes are listed only for a valid plan."
    changes = Listing(title="Changes", caption=caption, columns=CHANGE_COLUMNS, rows=rows)
    atlas.charts = [*atlas.charts, changes]
    if instance.issued is not None and instance.prices_against_issued:
        atlas.legend = {**atlas.legend, **ISSUED_LEGEND}
    causes = {atlas.aliases.get(who, who): why for who, why in shown.explanation.causes.items()}
    own = {"name": shown.name, "causes": _packed(causes), "axis": atlas.axis._asdict()}
    return {**_packed(atlas), **own}


def _packed(value: Any) -> Any:
    """A value as the JSON that `unpacked` in desk.js reads.

    No user's name becomes the key of a JavaScript object.
    """
    if is_dataclass(value):
        return {"kind": type(value).__name__} | {k: _packed(v) for k, v in vars(value).items()}
    if isinstance(value, Mapping):
        return {"pairs": [(key, _packed(each)) for key, each in value.items()]}
    if isinstance(value, list | tuple) and value:
        if fields := getattr(value[0], "_fields", None):
            return {"fields": fields, "records": value}
        if is_dataclass(value[0]):
            return {"list": [_packed(each) for each in value]}
    return value
