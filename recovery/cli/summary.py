"""What a person reads after a run."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import click
import rich.table
from rich import box
from rich.console import Console
from rich.text import Text

from recovery.cli.briefing import first_orders, situation_lines
from recovery.cli.layout import section, wrapped
from recovery.plan.changes import Change, costliest
from recovery.plugins import Instance, omissions
from recovery.report.tables import Table
from recovery.report.wording import (
    Wording,
    amount,
    conflict_lines,
    headline,
    in_currency,
    money,
    printable,
)
from recovery.solving.result import Result

SHOWN_CHANGES = 5
SHOWN_NOTICES = 8
SHOWN_MARGINS = 3


def print_summary(
    instance: Instance, result: Result, written: Sequence[Path], *, brief: bool
) -> None:
    """If `brief`, standard output belongs to a program, and only warnings are printed."""
    wording = Wording(instance, result)
    is_shown = result.plan is not None and not brief
    omitted = omissions(instance.ignored, instance.feed_use) if is_shown else []
    warnings = [
        line for note in result.notes if note not in omitted for line in wrapped(note, "Note: ")
    ]
    if result.plan is None:
        warnings += _opening(wording, result)
        warnings += (
            line for own in conflict_lines(result) for line in wrapped(own, "  ", hanging=2)
        )
    for line in warnings:
        click.echo(line, err=True)
    if brief:
        return
    lines = (
        [*_opening(wording, result), *_plan_lines(instance, wording, result, omitted)]
        if is_shown
        else []
    )
    for line in *lines, *[""] * bool(lines and written), *(f"Wrote {path}" for path in written):
        click.echo(line)


def _opening(wording: Wording, result: Result) -> Iterator[str]:
    for line in f"{wording.title}: {headline(result)}".splitlines():
        yield from wrapped(line)


def _plan_lines(
    instance: Instance, wording: Wording, result: Result, omitted: Sequence[str]
) -> Iterator[str]:
    for omission in omitted:
        yield from (click.style(line, bold=True) for line in wrapped(omission))
    yield from first_orders(result.orders, is_marked=instance.issued is not None)
    yield from situation_lines(instance.situation, SHOWN_NOTICES)
    yield from section("Closest to a limit", [own.text for own in result.margins[:SHOWN_MARGINS]])
    yield ""
    if result.changes:
        for subject, counts in wording.counts().items():
            listed = ", ".join(f"{count} {state}" for state, count in counts.items())
            yield from wrapped(f"{subject}: {listed}", hanging=2)
        yield from _cost_lines(wording, result)
        yield from _change_lines(wording, result.changes, result.currency)
    else:
        yield _unchanged(instance)
    yield from [""] * bool(result.alternatives)
    for number, (text, cost, _) in enumerate(result.alternatives, 1):
        line = f"Alternative {number} costs {money(cost, result.currency)}. {text}"
        yield from wrapped(line, hanging=2)


def _unchanged(instance: Instance) -> str:
    if instance.feed_use and instance.feed_use.is_partial:
        return "The plan is as published, but may be wrong: updates were left out."
    if instance.issued is None or instance.prices_against_issued:
        return "Nothing changes."
    return "Everything runs as published."


def _cost_lines(wording: Wording, result: Result) -> Iterator[str]:
    """The first plan has a column only if it is another."""
    *terms, (_, *totals) = wording.cost_rows()
    rows = [
        (in_currency("Cost", result.currency) + ":", "this plan", "first plan"),
        *((f"  {printable(term)}", *costs) for term, *costs in (*terms, ("total", *totals))),
    ]
    if result.first_plan_breakdown == result.breakdown:
        rows = [(rows[0][0], ""), *(row[:2] for row in rows[1:])]
    name_width, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
    yield ""
    for name, *costs in rows:
        yield "  ".join([name.ljust(name_width), *map(str.rjust, costs, widths)]).rstrip()


def _change_lines(wording: Wording, changes: Sequence[Change], currency: str) -> Iterator[str]:
    shown = costliest(changes, SHOWN_CHANGES)
    title = f"The costliest of {len(changes):,} changes" if changes[len(shown) :] else "Changes"
    yield from ("", in_currency(title, currency) + ":")
    width = max(len(amount(change.cost)) for change in shown)
    for kind, who, where, planned, new, cost in shown:
        what = ", ".join(filter(None, [who, wording.word(kind), where]))
        outcome = " -> ".join(filter(None, [planned, new]))
        yield from wrapped(
            f"{what}: {outcome}" if outcome else what, f"  {amount(cost):>{width}}  "
        )


def print_tables(*tables: Table) -> None:
    """Prints the tables that have rows."""
    console = Console(width=None if Console().is_terminal else 120)
    for table in (own for own in tables if own.rows):
        with console.capture() as drawn:
            console.print(_drawn(table))
        click.echo("\n".join(line.rstrip() for line in drawn.get().splitlines()))


def _drawn(table: Table) -> rich.table.Table:
    drawn = rich.table.Table(
        box=box.SIMPLE_HEAD,
        title=Text(printable(table.title), "bold") if table.title else None,
        caption=table.caption or None,
        title_justify="left",
        caption_justify="left",
    )
    for at, column in enumerate(table.columns):
        is_number = at in table.numbers
        drawn.add_column(column, justify="right" if is_number else "left", overflow="fold")
    for row in table.rows:
        drawn.add_row(*(Text(printable(cell)) for cell in row))
    return drawn
