"""`recover runs`: the runs that are kept in a database."""

import json
import re
import shlex
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING

import click

from recovery.api.runs import LISTED, Runs, opened
from recovery.cli.comparing import print_comparison
from recovery.cli.options import PATH, database_option, json_option
from recovery.report.tables import Table
from recovery.report.wording import money, printable

if TYPE_CHECKING:
    from recovery.storage.records import RunEntry

COLUMNS = ("Run", "Submitted (UTC)", "Instance", "Incidents", "Method", "Status", "Cost")

db_option = database_option("The run database. Without one, that of `recover serve`.")


@click.group()
def runs() -> None:
    """List, show, compare, export and delete the runs that were kept."""


@runs.command("list")
@click.option(
    "--last", type=click.IntRange(1, 10**9), default=LISTED, metavar="N", help=f"Default: {LISTED}."
)
@db_option
@json_option
def list_runs(last: int, db: Path | None, as_json: bool) -> None:
    """List the newest runs."""
    from recovery.cli.summary import print_tables

    with opened(db) as store:
        entries = store.runs(last)
    if as_json:
        click.echo(json.dumps({"runs": list(map(asdict, entries))}))
    elif entries:
        print_tables(Table.of(COLUMNS, list(map(_row, entries))))
    else:
        click.echo("No run is kept.")


@runs.command()
@click.argument("run", type=int)
@db_option
@json_option
def show(run: int, db: Path | None, as_json: bool) -> None:
    """Show what a run was asked, and what it found."""
    from recovery.cli.summary import print_summary
    from recovery.storage.cases import NoScratchSpace
    from recovery.storage.views import run_data

    with opened(db) as store:
        if as_json:
            click.echo(json.dumps(run_data(store, run)))
            return
        entry = store.run(run)
        click.echo(printable(f"Run {run}, {entry.submitted}: {entry.name} {_flags(entry)}".strip()))
        if store.summary(run) is None:
            click.echo(entry.error or "It has not finished.")
            return
        try:
            with store.reopened(run) as instance:
                print_summary(instance, store.outcome(run).result(instance), [], brief=False)
        except NoScratchSpace as error:
            cost = f", and its plan costs {_cost(entry)}" * (entry.cost is not None)
            click.echo(f"Its status is {entry.status}{cost}.")
            click.echo(f"Note: There is no full summary. {error}", err=True)


def _plan_numbers(_: click.Context, __: click.Parameter, text: str) -> tuple[int, int]:
    if not (found := re.fullmatch(r"(\d{1,18})(?:\.(\d{1,3}))?", text)):
        raise click.BadParameter(f'"{text}" is no run. Write 7, or 7.1 for its first alternative.')
    return int(found[1]), int(found[2] or 0)


@runs.command()
@click.argument("run_a", callback=_plan_numbers)
@click.argument("run_b", callback=_plan_numbers)
@db_option
@json_option
def compare(run_a: tuple[int, int], run_b: tuple[int, int], db: Path | None, as_json: bool) -> None:
    """Compare the plans of two runs. 7.1 is the first alternative of run 7."""
    from recovery.storage.views import PlanId, compare_runs

    a, b = PlanId(*run_a), PlanId(*run_b)
    with opened(db) as store:
        compared, words = compare_runs(store, a, b)
    if as_json:
        click.echo(json.dumps(compared.as_json()))
    else:
        click.echo("Each plan is judged in the situation of its own run.")
        print_comparison(compared, words, (str(a), str(b)))


@runs.command()
@click.argument("run", type=int)
@click.option("-o", "--output", type=PATH, metavar="DIR", help="A new folder. Default: run-RUN.")
@db_option
@json_option
def export(run: int, output: Path | None, db: Path | None, as_json: bool) -> None:
    """Write a run's instance, incidents, plans and report into a folder."""
    folder = output or Path(f"run-{run}")
    files, check = Runs(db).export(run, folder)
    if as_json:
        click.echo(json.dumps({"files": list(map(str, files)), "check": check}))
        return
    click.echo(f"Wrote {len(files):,} files into {folder}")
    if check:
        click.echo(printable(f"To check the plan: recover check {shlex.join(check)}"))


@runs.command()
@click.argument("run", type=int)
@db_option
def delete(run: int, db: Path | None) -> None:
    """Delete a run and its plans. The runs that started from it stay whole."""
    Runs(db).delete(run)
    click.echo(f"Deleted run {run}.")


def _row(entry: "RunEntry") -> tuple[str, ...]:
    time, method = entry.submitted[:19].replace("T", " "), entry.settings["method"]
    return str(entry.id), time, entry.name, _flags(entry), method, entry.status, _cost(entry)


def _cost(entry: "RunEntry") -> str:
    return money(entry.cost, entry.currency)


def _flags(entry: "RunEntry") -> str:
    flags = entry.incidents.items()
    return " ".join(f"--{name} {shlex.quote(text)}" for name, texts in flags for text in texts)
