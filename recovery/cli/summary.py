"""What a person reads after a run."""

import math
from collections.abc import Sequence
from pathlib import Path

import rich.table
from rich import box
from rich.console import Console
from rich.text import Text

from recovery.plan.changes import Change, costliest
from recovery.plan.explanation import Action
from recovery.plugins import Instance, omissions
from recovery.report.tables import Table
from recovery.report.wording import (
    CHANGE_COLUMNS,
    COST_COLUMNS,
    Wording,
    action_lines,
    conflict_lines,
    headline,
    margin_lines,
    money,
    printable,
    situation_lines,
)
from recovery.solving.result import Result

SHOWN_CHANGES = 10
SHOWN_ORDERS = 8
SHOWN_NOTICES = 8
SHOWN_MARGINS = 3
MOST_EXPLAINING_SECONDS = 2


def print_summary(
    instance: Instance,
    result: Result,
    written: Sequence[Path],
    *,
    brief: bool,
    seconds_left: float = math.inf,
) -> None:
    """If `brief`, standard output belongs to a program, and only warnings are printed."""
    warnings = Console(stderr=True, markup=False, highlight=False, emoji=False, soft_wrap=True)
    console = Console(markup=False, highlight=False, emoji=False)
    wording = Wording(instance, result)
    use = instance.feed_use
    omitted = [] if brief or result.plan is None else omissions(instance.ignored, use)
    for note in result.notes:
        if note not in omitted:
            warnings.print(f"Note: {printable(note)}")
    if result.plan is None:
        warnings.print(f"{wording.title}: {headline(result)}")
        for line in conflict_lines(result):
            warnings.print(f"  {printable(line)}")
    if brief:
        return
    if result.plan is not None:
        console.print(f"{wording.title}: {headline(result)}", soft_wrap=True)
        for line in omitted:
            console.print(printable(line), style="bold", soft_wrap=True)
        orders = result.orders_within(min(seconds_left, MOST_EXPLAINING_SECONDS))
        _print_orders(console, orders, is_marked=instance.issued is not None)
        for line in situation_lines(instance.situation, SHOWN_NOTICES):
            console.print(line, soft_wrap=True)
        for line in margin_lines(result.margins[:SHOWN_MARGINS]):
            console.print(line, soft_wrap=True)
        if result.changes:
            _print_changes(console, wording, result.changes)
        elif use and use.is_partial:
            console.print("The plan is as published, but may be wrong: updates were left out.")
        elif instance.issued is None or instance.prices_against_issued:
            console.print("Nothing changes.")
        else:
            console.print("Everything runs as published.")
    for number, (text, cost, _) in enumerate(result.alternatives, 1):
        line = f"Alternative {number} costs {money(cost, result.currency)}. {printable(text)}"
        console.print(line, soft_wrap=True)
    for path in written:
        console.print(f"Wrote {path}", soft_wrap=True)


def print_tables(*tables: Table) -> None:
    """Prints the tables that have rows."""
    console = Console(width=None if Console().is_terminal else 120)
    for table in tables:
        if table.rows:
            console.print(_drawn(table))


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


def _print_orders(console: Console, orders: Sequence[Action] | None, *, is_marked: bool) -> None:
    """Where not all can be shown, those that crews have been given already make room,
    and then the sequels."""
    if orders is None:
        console.print("There was no time left to list the actions. `recover explain` does.")
        return
    if orders:
        console.print()
    places = sorted(
        range(len(orders)), key=lambda at: (orders[at].state == "standing", orders[at].is_sequel)
    )
    shown = [orders[at] for at in sorted(places[:SHOWN_ORDERS])]
    for line in action_lines(shown, is_marked=is_marked):
        console.print(line, soft_wrap=True)
    if rest := len(orders) - len(shown):
        console.print(f"and {rest:,} more, which `recover explain` lists.")


def _print_changes(console: Console, wording: Wording, changes: Sequence[Change]) -> None:
    console.print()
    for subject, counts in wording.counts().items():
        listed = ", ".join(f"{count} {state}" for state, count in counts.items())
        console.print(f"{subject}: {listed}", soft_wrap=True)
    console.print(_drawn(Table.of(COST_COLUMNS, wording.cost_rows())))
    shown = costliest(changes, SHOWN_CHANGES)
    if len(shown) < len(changes):
        console.print(f"Of {len(changes):,} changes, the costliest (one per kind and name):")
    console.print(_drawn(Table.of(CHANGE_COLUMNS, wording.change_rows(shown))))
