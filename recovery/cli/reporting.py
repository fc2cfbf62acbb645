"""`recover report`."""

from pathlib import Path
from typing import Any

import click

from recovery.api.plans import require_page_output, shown_plans
from recovery.cli.exits import Exit
from recovery.cli.options import PATH, objective_option
from recovery.cli.reading import ReadingCommand, notes_on, print_notes, read_for
from recovery.text.writing import write_files


@click.command(cls=ReadingCommand)
@click.argument("instance", type=PATH)
@click.argument("plan", type=PATH)
@click.argument("other", type=PATH, required=False, metavar="[PLAN]")
@click.option(
    "-o",
    "--output",
    type=PATH,
    metavar="PAGE",
    help="Default: named after the instance, in the current folder.",
)
@objective_option
@click.pass_context
def report(
    context: click.Context,
    /,
    instance: Path,
    plan: Path,
    other: Path | None,
    output: Path | None,
    **options: Any,
) -> None:
    """Show anyone's plan, valid or not, or two side by side, as an HTML page."""
    from recovery.cli.progress import progress_display
    from recovery.report.page import page_of

    plans = [plan, other] if other else [plan]
    problem = (problems := read_for(instance, plans, options))[0]
    output = output or Path(f"{problem.name}.html")
    require_page_output(output, problem, [*plans, *filter(None, [options["start_from"]])])
    shown = shown_plans(problems, plans)
    print_notes(notes_on(*problems))
    click.echo("Working out what just waiting would cost, to compare with.", err=True)
    with progress_display() as watch:
        write_files({output: page_of(shown, watch).encode()})
    click.echo(f"Wrote {click.format_filename(output)}")
    context.exit(Exit.VALID if all(each.verdict.valid for each in shown) else Exit.VIOLATIONS)
