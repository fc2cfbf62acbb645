"""`recover explain`."""

import json
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import click

from recovery.api.plans import briefing_on
from recovery.cli.checking import verdict_lines
from recovery.cli.exits import Exit
from recovery.cli.options import PATH, json_option, objective_option
from recovery.cli.reading import ReadingCommand, print_notes, read_for
from recovery.report.wording import action_lines, printable, situation_lines
from recovery.situation.listing import situation_json

NOTHING_TO_DO = "There is nothing to do."


@click.command(cls=ReadingCommand)
@click.argument("instance", type=PATH)
@click.argument("plan", type=PATH)
@click.argument("names", nargs=-1, metavar="[NAME]...")
@objective_option
@json_option
@click.pass_context
def explain(
    context: click.Context,
    /,
    instance: Path,
    plan: Path,
    names: Sequence[str],
    as_json: bool,
    **options: Any,
) -> None:
    """Say what a plan asks the controller to do, or why these trains, flights or crews are late."""
    (problem,) = read_for(instance, [plan], options)
    print_notes(problem.notes)
    if not (verdict := problem.check(plan)).valid:
        lines = verdict_lines(verdict, problem.currency)
        click.echo(json.dumps({"valid": False, "error": lines[0]}) if as_json else "\n".join(lines))
        context.exit(Exit.VIOLATIONS)
    print_notes(problem.notes_on(data := problem.plan_data(plan)))
    told, causes, _ = briefing_on(problem, data, names)
    if as_json:
        orders = [order.as_json() for order in told]
        actions = [order for order in orders if order["state"] != "withdrawn"]
        answer = {"valid": True, "actions": actions, "orders": orders, "causes": causes}
        click.echo(json.dumps(answer | situation_json(problem.situation)))
    elif names:
        click.echo("\n".join(map(printable, _chain_lines(causes))))
    else:
        lines = action_lines(told, is_marked=problem.issued is not None)
        click.echo("\n".join([*(lines or [NOTHING_TO_DO]), *situation_lines(problem.situation)]))


def _chain_lines(causes: Mapping[str, Sequence[str]]) -> Iterator[str]:
    for who, chain in causes.items():
        yield chain[0] if chain else f"{who} is not late."
        yield from (f"  {line}" for line in chain[1:])
