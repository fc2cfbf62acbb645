"""What a person reads after a run."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from recovery.plan.changes import costliest
from recovery.report.wording import (
    CHANGE_COLUMNS,
    COST_COLUMNS,
    NUMBER_COLUMNS,
    change_rows,
    cost_rows,
    headline,
)
from recovery.solving.result import Result

SHOWN_CHANGES = 10


def print_summary(name: str, result: Result, written: Sequence[Path], *, brief: bool) -> None:
    """If `brief`, standard output belongs to a program, and only warnings are printed."""
    warnings = Console(stderr=True, markup=False, highlight=False, emoji=False, soft_wrap=True)
    console = Console(markup=False, highlight=False, emoji=False)
    for note in result.notes:
        warnings.print(f"Note: {note}")
    if result.plan is None:
        warnings.print(f"{name}: {result.reason}")
    if brief:
        return
    if result.plan is not None:
        console.print(f"{name}: {headline(result)}", soft_wrap=True)
        _print_changes(console, result)
    for path in written:
        console.print(f"Wrote {path}", soft_wrap=True)


def table(columns: Sequence[str], rows: Iterable[Sequence[str]], caption: str = "") -> Table:
    built = Table(box=box.SIMPLE_HEAD, caption=caption or None, caption_justify="left")
    for column in columns:
        justify = "right" if column in NUMBER_COLUMNS else "left"
        built.add_column(column, justify=justify, overflow="fold")  # type: ignore[arg-type]
    for row in rows:
        built.add_row(*map(Text, row))
    return built


def _print_changes(console: Console, result: Result) -> None:
    if not result.changes:
        console.print("Nothing changes.")
        return
    console.print(table(COST_COLUMNS, cost_rows(result)))
    shown = costliest(result.changes, SHOWN_CHANGES)
    if len(shown) < len(result.changes):
        console.print(f"Of {len(result.changes):,} changes, the costliest (one per kind and name):")
    console.print(table(CHANGE_COLUMNS, change_rows(shown)))
