"""`recover check`."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import Any

import click

from recovery.cli.exits import Exit
from recovery.cli.options import PATH, json_option, objective_option
from recovery.cli.reading import ReadingCommand, print_notes, read_for
from recovery.plugins import omissions
from recovery.report.wording import amount, money, printable
from recovery.situation.listing import situation_json
from recovery.verdict import Verdict

SHOWN_VIOLATIONS = 50


@click.command(cls=ReadingCommand)
@click.argument("instance", type=PATH)
@click.argument("plan", type=PATH)
@objective_option
@json_option
@click.pass_context
def check(
    context: click.Context, /, instance: Path, plan: Path, as_json: bool, **options: Any
) -> None:
    """Judge anyone's plan: list its violations, or give its cost."""
    (problem,) = read_for(instance, [plan], options)
    verdict = problem.verdict_on(plan)
    notes = list(dict.fromkeys([*problem.notes, *verdict.notes]))
    if as_json:
        print_notes(notes)
        fields = {"currency": problem.currency, **asdict(verdict)}
        fields |= {"notes": notes, "ignored": problem.ignored}
        fields |= situation_json(problem.situation)
        click.echo(json.dumps({"valid": verdict.valid, "cost": verdict.cost, **fields}))
    else:
        omitted = omissions(problem.ignored)
        print_notes(note for note in notes if note not in omitted)
        click.echo("\n".join([*verdict_lines(verdict, problem.currency), *map(printable, omitted)]))
    context.exit(Exit.VALID if verdict.valid else Exit.VIOLATIONS)


def verdict_lines(verdict: Verdict, currency: str) -> list[str]:
    if verdict.cost is not None:
        terms = (f"  {term}: {amount(cost)}" for term, cost in verdict.breakdown.items() if cost)
        return [f"The plan is valid and costs {money(verdict.cost, currency)}.", *terms]
    count = len(verdict.violations)
    lines = [f"The plan is not valid: {count:,} violation{'s' * (count > 1)}."]
    lines += [f"  {found.rule}: {found.message}" for found in verdict.violations[:SHOWN_VIOLATIONS]]
    if count > SHOWN_VIOLATIONS:
        lines.append(f"  and {count - SHOWN_VIOLATIONS:,} more, which --json lists.")
    return lines
