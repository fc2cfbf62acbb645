"""The parts of a plan's page that are text. `data-who` and `data-when` make a line a link."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from recovery.plan.changes import costliest
from recovery.report.background import Background
from recovery.report.subject import MOST_VIOLATIONS, Subject
from recovery.report.tables import Table, as_html
from recovery.report.wording import CHANGE_COLUMNS, Words, amount
from recovery.solving.result import Result

WORST_CASES = 8


class _Line(NamedTuple):
    lead: str
    text: str
    who: str
    when: int | None

    def html(self) -> str:
        when = "" if self.when is None else self.when
        texts = f"<b>{as_html(self.lead)}</b><span>{as_html(self.text)}</span>"
        return f'<li><button data-who="{as_html(self.who)}" data-when="{when}">{texts}</button>'


def card(title: str, *parts: str, kind: str = "") -> str:
    return f'<section class="card {kind}"><h2>{as_html(title)}</h2>{"".join(parts)}</section>'


def paragraphs(texts: Iterable[str], kind: str = "caption") -> str:
    lines = (line for text in texts for line in text.splitlines())
    return "".join(f'<p class="{kind}">{as_html(line)}</p>' for line in lines)


def table(shown: Table) -> str:
    return f'<div class="wide">{shown.html()}</div>{paragraphs([shown.caption])}'


def ignored(parts: Sequence[str]) -> str:
    """A valid plan may still break what these say, so they stand above its figures."""
    items = "".join(f"<li>{as_html(part[0].upper() + part[1:])}</li>" for part in parts)
    advice = "<p>Recover does not model these. Check the plan against them yourself.</p>"
    return card("Not taken into account", f"<ul>{items}</ul>", advice, kind="ignored") * bool(parts)


def figures(words: Words, subject: Subject, background: Background, result: Result | None) -> str:
    """The few numbers to take in at a glance."""
    tiles = [*_costs(subject, background.baseline_cost)]
    if result and result.pin_cost is not None:
        free = f"without them {amount(result.cost_without_pins)}"
        tiles.append(_tile("The pins cost", amount(result.pin_cost), free))
    tiles += [_counts(name, counts) for name, counts in words.counted(subject.counts).items()]
    return f'<div class="figures">{"".join(tiles)}</div>'


def _costs(subject: Subject, baseline: float | None) -> Iterator[str]:
    if (cost := subject.verdict.cost) is None:
        count = len(subject.verdict.violations)
        yield _tile("Checked", "Not valid", f"{count:,} violation{'s' * (count > 1)}", "bad")
        return
    yield _tile("Checked cost", amount(cost), "the plan is valid")
    if baseline is not None:
        saving = round(baseline - cost, 6)
        share = f"{abs(saving) / baseline:.0%} of its " if baseline > 0 else "it costs "
        title = "Saves against right-shift" if saving >= 0 else "Dearer than right-shift by"
        kind = "good" if saving > 0 else "bad" * (saving < 0)
        yield _tile(title, amount(abs(saving)), share + amount(baseline), kind)


def _tile(title: str, figure: str, remark: str, kind: str = "") -> str:
    return f'<div class="card {kind}"><h3>{title}</h3><strong>{figure}</strong>{remark}</div>'


def _counts(name: str, counts: Mapping[str, str]) -> str:
    items = (f"<li><b>{n}</b> {as_html(state)}</li>" for state, n in counts.items() if n != "0")
    return f'<div class="card"><h3>{as_html(name)}</h3><ul>{"".join(items)}</ul></div>'


def answer(words: Words, subject: Subject, has_explainer: bool) -> str:
    """What to do, or what is wrong."""
    if violations := subject.verdict.violations:
        lines = [
            _Line(words.word(found.rule), found.message, next(iter(found.who), ""), found.when)
            for found in violations[:MOST_VIOLATIONS]
        ]
        rest = len(violations) - len(lines)
        more = [f"And {rest:,} more, which `recover check --json` lists."] if rest else []
        return card("What is wrong", _list(lines), paragraphs(more), kind="answer violations")
    if actions := subject.explanation.actions:
        lines = [_Line(action.clock, action.text, action.who, action.time) for action in actions]
        return card("What to do", _list(lines), kind="answer")
    if subject.changes and not has_explainer:
        return ""
    return card("What to do", "<p>There is no new order to give.</p>", kind="answer")


def _list(lines: Sequence[_Line]) -> str:
    width = max(len(line.lead) for line in lines)
    return f'<ol style="--lead:{width}ch">{"".join(line.html() for line in lines)}</ol>'


def cost_by_term(words: Words, subject: Subject, background: Background) -> str:
    """Each cost lies on a bar of its size."""
    plans = {subject.name: subject.verdict.breakdown}
    if background.baseline_cost is not None:
        plans["Right-shift"] = background.baseline_breakdown
    terms = dict.fromkeys(term for plan in plans.values() for term in plan if plan[term])
    most = max((abs(cost) for plan in plans.values() for cost in plan.values()), default=0) or 1
    rows = ["<th>Term" + "".join(f'<th class="number">{as_html(name)}' for name in plans)]
    for term in terms:
        costs = (plan.get(term, 0) for plan in plans.values())
        bars = (
            f'<td class="number" style="--share:{abs(c) / most:.1%}">{amount(c)}' for c in costs
        )
        rows.append(f"<td>{as_html(words.word(term))}{''.join(bars)}")
    totals = (amount(round(sum(plan.values()), 6)) for plan in plans.values())
    rows.append("<td>total" + "".join(f'<td class="number">{total}' for total in totals))
    title = "Cost by term" + ", against right-shift" * (len(plans) > 1)
    return card(title, f"<table><tr>{'<tr>'.join(rows)}</table>", kind="cost")


def worst_cases(words: Words, subject: Subject) -> str:
    worst = [change for change in costliest(subject.changes, WORST_CASES) if change.cost > 0]
    rows = Table.of(CHANGE_COLUMNS, words.change_rows(worst)).without_blank_columns()
    return card("The worst cases", table(rows)) if worst else ""


def alternatives(result: Result) -> str:
    rows = [
        (str(number), text, amount(cost), amount(round(cost - (result.cost or 0), 6)))
        for number, (text, cost, _) in enumerate(result.alternatives, 1)
    ]
    listed = Table("", ("Number", "Differs by", "Cost", "Extra"), rows, (2, 3))
    return card("Alternatives", table(listed)) if rows else ""
