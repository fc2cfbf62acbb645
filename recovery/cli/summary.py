"""What a person reads after a run."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from recovery.plan.changes import Change, costliest
from recovery.plugins import Instance
from recovery.report.wording import CHANGE_COLUMNS, COST_COLUMNS, NUMBER_COLUMNS, Wording, headline
from recovery.solving.result import Result

SHOWN_CHANGES = 10


def print_summary(
    instance: Instance, result: Result, written: Sequence[Path], *, brief: bool
) -> None:
    """If `brief`, standard output belongs to a program, and only warnings are printed."""
    warnings = Console(stderr=True, markup=False, highlight=False, emoji=False, soft_wrap=True)
    console = Console(markup=False, highlight=False, emoji=False)
    wording = Wording(instance, result)
    for note in result.notes:
        warnings.print(f"Note: {note}")
    if result.plan is None:
        warnings.print(f"{wording.title}: {result.reason}")
    if brief:
        return
    if result.plan is not None:
        console.print(f"{wording.title}: {headline(result)}", soft_wrap=True)
        _print_changes(console, wording, result.changes)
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


def print_tables(*tables: tuple[Sequence[str], Iterable[Sequence[str]]]) -> None:
    """Each is its columns and its rows."""
    console = Console(width=None if Console().is_terminal else 120)
    for columns, rows in tables:
        console.print(table(columns, rows))


def _print_changes(console: Console, wording: Wording, changes: Sequence[Change]) -> None:
    if not changes:
        console.print("Nothing changes.")
        return
    console.print()
    for subject, counts in wording.counts().items():
        listed = ", ".join(f"{count} {state}" for state, count in counts.items())
        console.print(f"{subject}: {listed}", soft_wrap=True)
    console.print(table(COST_COLUMNS, wording.cost_rows()))
    shown = costliest(changes, SHOWN_CHANGES)
    if len(shown) < len(changes):
        console.print(f"Of {len(changes):,} changes, the costliest (one per kind and name):")
    console.print(table(CHANGE_COLUMNS, wording.change_rows(shown)))
