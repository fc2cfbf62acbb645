"""The parts of a plan's page that are text, as values for `templates/sections.html`."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from recovery.plan.changes import costliest
from recovery.plugins import Instance
from recovery.report.background import Background
from recovery.report.shown_plan import MOST_VIOLATIONS, ShownPlan
from recovery.report.tables import Table
from recovery.report.wording import CHANGE_COLUMNS, Words, amount, in_currency, money
from recovery.situation.listing import InForce, in_force
from recovery.solving.result import Result

WORST_CASES = 8


class Tile(NamedTuple):
    """One of the few figures at the top of a page."""

    title: str
    figure: str
    remark: str
    kind: str = ""
    """The CSS class: "good", "bad" or none."""


class ListItem(NamedTuple):
    """An order, a violation or a margin. A click on it shows `who` at `when` in the charts."""

    lead: str
    """The order's time, the broken rule, or what is left."""
    text: str
    who: str
    when: int | None
    state: str = ""
    """An order's, if there is an issued plan."""


class CostByTerm(NamedTuple):
    """The table of a plan's cost terms, beside right-shift's if that has a plan."""

    title: str
    plans: Sequence[str]
    rows: Sequence[tuple[str, Sequence[tuple[str, float]]]]
    """Each term, with each plan's cost and that cost's share of the greatest in the table."""
    totals: Sequence[str]


class Sections(NamedTuple):
    """All that a page says in text about one plan."""

    basis: str
    """What the figures of a plan that follows an issued one count against."""
    tiles: Sequence[Tile]
    counts: Mapping[str, Mapping[str, str]]
    violations: Sequence[ListItem]
    unlisted_violations: int
    orders: Sequence[ListItem] | None
    """None if the plan has changes that its domain cannot put as orders."""
    in_force: Sequence[InForce]
    news: Sequence[str]
    costs: CostByTerm | None
    """None if the plan is not valid."""
    worst_cases: Table
    margins: Sequence[ListItem]


def sections_of(shown: ShownPlan, background: Background, result: Result | None) -> Sections:
    """The text of a plan's page. `result` is the run that made the plan, if there is one."""
    instance, verdict = shown.instance, shown.verdict
    words, is_marked = Words(instance), instance.issued is not None
    violations = [
        ListItem(words.word(found.rule), found.message, next(iter(found.who), ""), found.when)
        for found in verdict.violations[:MOST_VIOLATIONS]
    ]
    orders = [
        ListItem(action.clock, action.text, action.who, action.time, action.state * is_marked)
        for action in shown.explanation.actions
    ]
    is_unexplained = not orders and shown.changes and instance.domain.explainer is None
    worst = [change for change in costliest(shown.changes, WORST_CASES) if change.cost > 0]
    return Sections(
        basis=_basis(instance),
        tiles=[*_cost_tiles(shown, background.baseline_cost), *_pin_tiles(result)],
        counts=words.counted(shown.counts),
        violations=violations,
        unlisted_violations=len(verdict.violations) - len(violations),
        orders=None if is_unexplained else orders,
        in_force=in_force(instance.situation),
        news=instance.situation.news,
        costs=_cost_by_term(words, shown, background) if verdict.valid else None,
        worst_cases=Table.of(CHANGE_COLUMNS, words.change_rows(worst)).without_blank_columns(),
        margins=[
            ListItem(
                f"{own.minutes} min",
                own.text,
                own.who,
                own.time,
            )
            for own in (instance.margins(shown.plan) if verdict.valid else ())
        ],
    )


def alternatives(result: Result) -> Table:
    """The table of a run's alternative plans, and what each costs more."""
    rows = [
        (str(number), text, amount(cost), amount(round(cost - (result.cost or 0), 6)))
        for number, (text, cost, _) in enumerate(result.alternatives, 1)
    ]
    return Table(
        in_currency("Alternatives", result.currency),
        ("Number", "Differs by", "Cost", "Extra"),
        rows,
        (2, 3),
    )


def _basis(instance: Instance) -> str:
    if instance.issued is None:
        return ""
    if instance.prices_against_issued:
        return "Planned again: orders, delays, counts and costs are against the issued plan."
    when = f" at {now.text}" if (now := instance.situation.now) else ""
    against = "Delays count from the published timetable, and orders against the issued plan."
    return f"Planned again{when}. {against}"


def _cost_tiles(shown: ShownPlan, baseline: float | None) -> Iterator[Tile]:
    if (cost := shown.verdict.cost) is None:
        count = len(shown.verdict.violations)
        yield Tile("Checked", "Not valid", f"{count:,} violation{'s' * (count > 1)}", "bad")
        return
    currency = shown.instance.currency
    yield Tile("Checked cost", money(cost, currency), "the plan is valid")
    if baseline is not None:
        saving = round(baseline - cost, 6)
        share = f"{abs(saving) / baseline:.0%} of its " if baseline > 0 else "it costs "
        title = "Saves against right-shift" if saving >= 0 else "Dearer than right-shift by"
        kind = "good" if saving > 0 else "bad" * (saving < 0)
        yield Tile(title, money(abs(saving), currency), share + money(baseline, currency), kind)


def _pin_tiles(result: Result | None) -> Iterator[Tile]:
    if result and result.pin_cost is not None:
        free = f"without them {money(result.cost_without_pins, result.currency)}"
        estimate = "an estimate; " * result.pin_cost_is_estimate
        yield Tile("The pins cost", money(result.pin_cost, result.currency), estimate + free)


def _cost_by_term(words: Words, shown: ShownPlan, background: Background) -> CostByTerm:
    plans = {shown.name: shown.verdict.breakdown}
    if background.baseline_cost is not None:
        plans["Right-shift"] = background.baseline_breakdown
    terms = dict.fromkeys(term for plan in plans.values() for term in plan if plan[term])
    most = max((abs(cost) for plan in plans.values() for cost in plan.values()), default=0) or 1
    rows = []
    for term in terms:
        costs = (plan.get(term, 0) for plan in plans.values())
        rows.append((words.word(term), [(amount(cost), abs(cost) / most) for cost in costs]))
    totals = [amount(round(sum(plan.values()), 6)) for plan in plans.values()]
    title = in_currency("Cost by term", shown.instance.currency) + ", against right-shift" * (
        len(plans) > 1
    )
    return CostByTerm(title, list(plans), rows, totals)
