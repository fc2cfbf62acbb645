"""The parts of a plan's page that are plain HTML, as values for `templates/sections.html`."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from recovery.plan.changes import Change, costliest
from recovery.plugins import Instance
from recovery.report.background import BASELINE, WAITING, Background
from recovery.report.charts import Atlas
from recovery.report.shown_plan import ShownPlan
from recovery.report.tables import Table
from recovery.report.wording import Words, amount, headline, in_currency, money
from recovery.situation.listing import InForce, in_force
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
    is_next_round: bool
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
    tiles = [*_cost_tiles(shown, background), *_pin_tiles(result)]
    summary = [headline(result) if result else "", _basis(instance), *(t.meaning for t in tiles)]
    margins = [
        Link(f"{own.minutes} min", own.text, atlas.name_of(own.who), own.time)
        for own in (instance.margins(shown.plan) if is_valid else ())
    ]
    worst = (change for change in costliest(shown.changes, WORST_CASES) if change.cost > 0)
    return Sections(
        name=shown.name,
        status=_status(instance),
        tiles=tiles,
        counts=words.counted(shown.counts),
        in_force=in_force(instance.situation),
        is_next_round=instance.issued is not None,
        news=instance.situation.news,
        margins=margins,
        summary=list(filter(None, summary)),
        costs=_cost_by_term(words, shown, background) if is_valid else None,
        worst_cases=[_costly(change, words, atlas, instance.currency) for change in worst],
        alternatives=_alternatives(result) if result and result.alternatives else None,
        has_progress=result is not None and is_valid,
    )


def _status(instance: Instance) -> str:
    now, again = instance.situation.now, " again" * (instance.issued is not None)
    when = f" at {now.text}" if now else ""
    return " ".join([f"Planned{again}{when}."] * bool(again or when) + [*instance.situation.news])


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
    if (baseline := background.baseline_cost) is None:
        return
    saving = round(baseline - cost, 6)
    share = f"{saving / baseline:.0%} of its" if 0 < saving <= baseline else "which costs"
    yield Tile(
        f"Saves against {WAITING}" if saving >= 0 else f"Dearer than {WAITING} by",
        money(abs(saving), currency),
        f"{share} {money(baseline, currency)}",
        "good" if saving > 0 else "bad" * (saving < 0),
        f'"{WAITING.capitalize()}" is the method {BASELINE}. {background.baseline_summary}',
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
    how = " → ".join(filter(None, [change.planned, change.new]))
    text, who = f"{change.who}: {what} ({how})", atlas.name_of(change.who)
    return Link(money(change.cost, currency), text, who, where=change.where)


def _alternatives(result: Result) -> Table:
    rows = [
        (str(number), text, amount(cost), amount(round(cost - (result.cost or 0), 6)))
        for number, (text, cost, _) in enumerate(result.alternatives, 1)
    ]
    title = in_currency("Alternatives", result.currency)
    return Table(title, ("Number", "Differs by", "Cost", "Extra"), rows, (2, 3))
