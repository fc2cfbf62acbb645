"""The parts of a plan's page that are plain HTML, as values for `templates/sections.html`."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from recovery.plan.changes import Change, costliest
from recovery.plan.form_wording import FormWording, Values
from recovery.plugins import Instance
from recovery.report.background import BASELINE, WAITING, Background
from recovery.report.charts import Atlas
from recovery.report.shown_plan import ShownPlan
from recovery.report.tables import Table
from recovery.report.wording import Words, amount, headline, in_currency, money, readable
from recovery.solving.result import Result

WORST_CASES = 8
POINTS = "Points are no money: they weigh delays and changes against each other. Fewer are better."


class Tile(NamedTuple):
    """One of the few figures at the top of a page."""

    title: str
    figure: str
    remark: str
    kind: str = ""
    """The CSS class: "good", "bad" or none."""
    meaning: str = ""
    """What the title or the figure means, if that is not plain."""


class Link(NamedTuple):
    """A margin or a costly change. A click on it shows `who` in the charts."""

    lead: str
    """What is left, or what it costs."""
    text: str
    who: str
    when: int | None = None
    where: str = ""


class InForce(NamedTuple):
    """An incident or a pin, in the words of its form."""

    id: str
    title: str
    fields: Values
    is_new: bool
    """Whether it has come since the issued plan."""


class CostByTerm(NamedTuple):
    """The table of a plan's cost terms, beside right-shift's if that has a plan."""

    title: str
    plans: Sequence[str]
    rows: Sequence[tuple[str, Sequence[tuple[str, float]]]]
    """Each term, with each plan's cost and that cost's share of the greatest in the table."""
    totals: Sequence[str]


class Sections(NamedTuple):
    """All that a page says in plain HTML about one plan."""

    name: str
    status: str
    """The present, and what this round has lifted or replaced."""
    tiles: Sequence[Tile]
    counts: Mapping[str, Mapping[str, str]]
    in_force: Sequence[InForce]
    news: Sequence[str]
    margins: Sequence[Link]
    summary: Sequence[str]
    """How good the plan is, and what its figures mean."""
    costs: CostByTerm | None
    """None if the plan is not valid."""
    worst_cases: Sequence[Link]
    alternatives: Table | None
    has_progress: bool


def sections_of(
    shown: ShownPlan, atlas: Atlas, background: Background, result: Result | None
) -> Sections:
    """The text of a plan's page. `result` is the run that made the plan, if there is one."""
    instance, is_valid, words = shown.instance, shown.verdict.valid, Words(shown.instance)
    domain = instance.domain
    wording = FormWording(instance.published.desk_forms(), domain.incidents, domain.file_flags)
    news = list(map(wording.in_words, instance.situation.news))
    tiles = [*_cost_tiles(shown, background), *_pin_tiles(result)]
    summary = [headline(result) if result else "", _basis(instance), *(t.meaning for t in tiles)]
    margins = [
        Link(f"{own.minutes} min", own.text, atlas.name_of(own.who), own.time)
        for own in (instance.margins(shown.plan) if is_valid else ())
    ]
    worst = (change for change in costliest(shown.changes, WORST_CASES) if change.cost > 0)
    return Sections(
        name=shown.name,
        status=_status(instance, news),
        tiles=tiles,
        counts=words.counted(shown.counts),
        in_force=list(_in_force(instance, wording)),
        news=news,
        margins=margins,
        summary=list(filter(None, summary)),
        costs=_cost_by_term(words, shown, background) if is_valid else None,
        worst_cases=[_costly(change, words, atlas, instance.currency) for change in worst],
        alternatives=_alternatives(result) if result and result.alternatives else None,
        has_progress=result is not None and is_valid,
    )


def _in_force(instance: Instance, wording: FormWording) -> Iterator[InForce]:
    for notice in *instance.situation.incidents, *instance.situation.pins:
        is_new = notice.is_new and instance.issued is not None
        if notice.is_live:
            yield InForce(notice.id, f"Live: {wording.gist(notice).text}", {}, is_new)
        else:
            yield InForce(notice.id, *wording.filled_form(notice.flag, notice.text), is_new)


def _status(instance: Instance, news: Sequence[str]) -> str:
    now, again = instance.situation.now, " again" * (instance.issued is not None)
    when = f" at {now.text}" if now else ""
    return " ".join([f"Planned{again}{when}."] * bool(again or when) + [*news])


def _basis(instance: Instance) -> str:
    if instance.issued is None:
        return ""
    if instance.prices_against_issued:
        return "Orders, delays, counts and costs are against the issued plan."
    return "Delays count from the published timetable, and orders against the issued plan."


def _cost_tiles(shown: ShownPlan, background: Background) -> Iterator[Tile]:
    if (cost := shown.verdict.cost) is None:
        count = len(shown.verdict.violations)
        yield Tile("Checked", "Not valid", f"{count:,} violation{'s' * (count > 1)}", "bad")
        return
    currency = shown.instance.currency
    meaning = "" if currency else POINTS
    yield Tile("Checked cost", money(cost, currency), "the plan is valid", meaning=meaning)
    if (baseline := background.baseline_cost) is not None:
        yield _saving_tile(shown, round(baseline - cost, 6), baseline, background.baseline_summary)


def _saving_tile(shown: ShownPlan, saving: float, baseline: float, summary: str) -> Tile:
    """Right-shift keeps what an issued plan has decided, so the saving is only this round's."""
    currency, rival = shown.instance.currency, WAITING
    meaning = f'"{WAITING.capitalize()}" is the method {BASELINE}. {summary}'
    if shown.instance.issued is not None:
        rival = "the issued plan"
        meaning += " It starts from the issued plan, so it has what earlier rounds have saved."
        if not saving and all(order.state == "standing" for order in shown.explanation.actions):
            return Tile("The issued plan", "Stands", "no order changes", meaning=meaning)
    share = f"{saving / baseline:.0%} of its" if 0 < saving <= baseline else "which now costs"
    return Tile(
        f"Saves against {rival}" if saving >= 0 else f"Dearer than {rival} by",
        money(abs(saving), currency),
        f"{share} {money(baseline, currency)}",
        "good" if saving > 0 else "bad" * (saving < 0),
        meaning,
    )


def _pin_tiles(result: Result | None) -> Iterator[Tile]:
    if result and result.pin_cost is not None:
        free = f"without them {money(result.cost_without_pins, result.currency)}"
        about = "about " * result.pin_cost_is_estimate
        yield Tile("The pins cost", about + money(result.pin_cost, result.currency), free)


def _cost_by_term(words: Words, shown: ShownPlan, background: Background) -> CostByTerm:
    plans = {shown.name: shown.verdict.breakdown}
    if background.baseline_cost is not None:
        plans[WAITING.capitalize()] = background.baseline_breakdown
    terms = dict.fromkeys(term for plan in plans.values() for term in plan if plan[term])
    most = max((abs(cost) for plan in plans.values() for cost in plan.values()), default=0) or 1
    rows = []
    for term in terms:
        costs = (plan.get(term, 0) for plan in plans.values())
        rows.append((words.word(term), [(amount(cost), abs(cost) / most) for cost in costs]))
    totals = [amount(round(sum(plan.values()), 6)) for plan in plans.values()]
    title = in_currency("Cost by term", shown.instance.currency)
    return CostByTerm(title, list(plans), rows, totals)


def _costly(change: Change, words: Words, atlas: Atlas, currency: str) -> Link:
    what = ", ".join(filter(None, [words.word(change.kind), change.where]))
    how = " → ".join(readable(text) for text in (change.planned, change.new) if text)
    text, who = f"{change.who}: {what} ({how})", atlas.name_of(change.who)
    return Link(money(change.cost, currency), text, who, where=change.where)


def _alternatives(result: Result) -> Table:
    rows = [
        (str(number), text, amount(cost), amount(round(cost - (result.cost or 0), 6)))
        for number, (text, cost, _) in enumerate(result.alternatives, 1)
    ]
    title = in_currency("Alternatives", result.currency)
    return Table(title, ("Number", "Differs by", "Cost", "Extra"), rows, (2, 3))
