"""The controller's page: what to do, what it saves, and the charts."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import is_dataclass
from typing import Any

from recovery.plugins import Instance, omissions
from recovery.report import sections
from recovery.report.background import Background, background_of
from recovery.report.charts import Listing, Look
from recovery.report.html import chart_scripts, document, static
from recovery.report.subject import Subject
from recovery.report.tables import Table
from recovery.report.wording import CHANGE_COLUMNS, Words, headline
from recovery.solving.result import Result

VIEWS = ("lines", "network", "bars", "usage", "listing", "progress")
SCRIPTS = ("elements", "time", "looks", *VIEWS, "desk")
PLANNED_AGAIN = "Planned again: orders, delays, counts and costs are against the issued plan."
ISSUED_LEGEND = {Look.ORIGINAL: "issued", Look.USUAL: "as issued"}


def page(instance: Instance, result: Result) -> str:
    """Whoever has interrupted a run does not wait for right-shift and SAPI."""
    lead, remarks = headline(result).replace("\n", " "), result.notes
    if (subject := Subject.of_result(instance, result)) is None:
        return document(Words(instance).title, [sections.paragraphs([lead, *remarks], "")])
    background = Background() if result.stopped_by == "interrupt" else background_of(instance)
    return page_of(instance, [subject], background, lead, remarks, result=result)


def page_of(
    instance: Instance,
    subjects: Sequence[Subject],
    background: Background,
    lead: str,
    remarks: Sequence[str],
    *,
    result: Result | None = None,
    comparison: Sequence[Table] = (),
) -> str:
    """One plan, or two to switch between."""
    words, has_explainer = Words(instance), instance.domain.explainer is not None
    omitted = omissions(instance.ignored)
    parts = [
        sections.paragraphs([lead, PLANNED_AGAIN * (instance.issued is not None)], "lead"),
        sections.ignored(instance.ignored),
        sections.paragraphs(note for note in (*remarks, *background.notes) if note not in omitted),
        _by_plan(sections.figures(words, each, background, result) for each in subjects),
        '<div id="desk"><aside>',
        _by_plan(sections.answer(words, each, has_explainer) for each in subjects),
        static("why.html"),
        "</aside>",
        static("charts.html"),
        '</div><div class="details">',
        *(sections.card(table.title, sections.table(table)) for table in comparison),
        sections.alternatives(result) if result else "",
        _by_plan("".join(_costs(words, each, background)) for each in subjects),
        static("progress.html") if result and result.plan is not None else "",
        "</div>",
    ]
    data = {
        "plans": [_plan_data(instance, each, background) for each in subjects],
        "run": result and [result.progress, result.bounds, result.seconds, result.cost],
    }
    script = "\n".join(static(f"{name}.js") for name in SCRIPTS)
    parts.append(chart_scripts(data, script))
    return document(words.title, parts, static("desk.css"))


def _by_plan(parts: Iterable[str]) -> str:
    return "".join(
        f'<div data-plan="{number}"{" hidden" * (number > 0)}>{part}</div>'
        for number, part in enumerate(parts)
    )


def _costs(words: Words, subject: Subject, background: Background) -> Iterator[str]:
    if subject.verdict.valid:
        yield sections.cost_by_term(words, subject, background)
        yield sections.worst_cases(words, subject)


def _plan_data(instance: Instance, subject: Subject, background: Background) -> dict[str, Any]:
    atlas, words = subject.atlas(instance, background.chances), Words(instance)
    rows = [(words.word(change.kind), *change[1:]) for change in subject.changes]
    caption = "" if subject.verdict.valid else "Changes are listed only for a valid plan."
    changes = Listing(title="Changes", caption=caption, columns=CHANGE_COLUMNS, rows=rows)
    atlas.charts = [*atlas.charts, changes]
    if instance.issued is not None:
        atlas.legend = {**atlas.legend, **ISSUED_LEGEND}
    causes = {atlas.aliases.get(who, who): why for who, why in subject.explanation.causes.items()}
    own = {"name": subject.name, "causes": _packed(causes), "axis": atlas.axis._asdict()}
    return {**_packed(atlas), **own}


def _packed(value: Any) -> Any:
    """As `unpacked` in desk.js reads it. No user's name becomes the key of a JavaScript object."""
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
