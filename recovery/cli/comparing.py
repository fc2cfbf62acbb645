"""`recover compare`."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import click

from recovery.cli.exits import Exit
from recovery.cli.options import PATH, json_option, objective_option
from recovery.cli.reading import ReadingCommand, notes_on, print_notes, read_for
from recovery.plan import comparison
from recovery.report.comparison import LETTERS, Names, comparison_headline, comparison_tables
from recovery.report.wording import printable


@click.command(cls=ReadingCommand)
@click.argument("instance", type=PATH)
@click.argument("plan_a", type=PATH)
@click.argument("plan_b", type=PATH)
@objective_option
@json_option
@click.pass_context
def compare(
    context: click.Context,
    /,
    instance: Path,
    plan_a: Path,
    plan_b: Path,
    as_json: bool,
    **options: Any,
) -> None:
    """Set two plans side by side: their costs term by term, and what differs."""
    problem, problem_b = read_for(instance, [plan_a, plan_b], options)
    print_notes(notes_on(problem, problem_b))
    compared = comparison.compare(problem, plan_a, plan_b, problem_b)
    if as_json:
        click.echo(json.dumps(compared.as_json()))
    else:
        click.echo(printable(f"A is {plan_a}, and B is {plan_b}."))
        print_comparison(compared, problem.words)
    context.exit(Exit.VALID if compared.a.valid and compared.b.valid else Exit.VIOLATIONS)


def print_comparison(
    compared: comparison.Comparison, words: Mapping[str, str], names: Names = LETTERS
) -> None:
    from recovery.cli.summary import print_tables

    click.echo(printable(comparison_headline(compared, names)) + "\n")
    print_tables(*comparison_tables(compared, words, names))
