"""`recover explain`."""

import json
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import click

from recovery.api.plans import briefing_on, orders_for
from recovery.cli.briefing import all_orders, situation_lines
from recovery.cli.checking import verdict_lines
from recovery.cli.exits import Exit
from recovery.cli.layout import wrapped
from recovery.cli.options import PATH, json_option, objective_option
from recovery.cli.reading import ReadingCommand, print_notes, read_for
from recovery.plan.explanation import Action, by_actor, listed
from recovery.situation.listing import situation_json

NOTHING_TO_DO = "There is nothing to do."


@click.command(cls=ReadingCommand)
@click.argument("instance", type=PATH)
@click.argument("plan", type=PATH)
@click.argument("names", nargs=-1, metavar="[NAME]...")
@click.option(
    "--for",
    "actors",
    multiple=True,
    metavar="ACTOR",
    help='Only the orders for these, such as "signallers" or "crew control". Its start will do.',
)
@objective_option
@json_option
@click.pass_context
def explain(
    context: click.Context,
    /,
    instance: Path,
    plan: Path,
    names: Sequence[str],
    actors: Sequence[str],
    as_json: bool,
    **options: Any,
) -> None:
    """Say who must do what under a plan, or why these trains, flights or crews are changed."""
    (problem,) = read_for(instance, [plan], options)
    print_notes(problem.notes)
    if not (verdict := problem.check(plan)).valid:
        lines = verdict_lines(verdict, problem.currency)
        click.echo(json.dumps({"valid": False, "error": lines[0]}) if as_json else "\n".join(lines))
        context.exit(Exit.VIOLATIONS)
    print_notes(problem.notes_on(data := problem.plan_data(plan)))
    named, causes, _ = briefing_on(problem, data, names)
    orders = orders_for(actors, named)
    if as_json:
        entries = [order.as_json() for order in orders]
        actions = [order for order in entries if order["state"] != "withdrawn"]
        answer = {"valid": True, "actions": actions, "orders": entries, "causes": causes}
        click.echo(json.dumps(answer | situation_json(problem.situation)))
        return
    lines = list(all_orders(orders, is_marked=problem.issued is not None))
    if names:
        lines = [*_chain_lines(causes), *lines]
    else:
        lines = [*(lines[1:] or wrapped(_idle(named))), *situation_lines(problem.situation)]
    click.echo("\n".join(lines))


def _idle(others: Sequence[Action]) -> str:
    """What to say if no order is left to list. `others` are those that --for has left out."""
    if not others:
        return NOTHING_TO_DO
    actors = list(by_actor(others))
    return f"No order is for them. The orders are for {listed(actors, len(actors))}."


def _chain_lines(causes: Mapping[str, Sequence[str]]) -> Iterator[str]:
    for who, chain in causes.items():
        yield from wrapped(chain[0] if chain else f"{who} is not late.", hanging=4)
        yield from (line for step in chain[1:] for line in wrapped(step, "  ", hanging=2))
