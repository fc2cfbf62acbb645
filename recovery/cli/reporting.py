"""`recover report`."""

from contextlib import suppress
from pathlib import Path
from typing import Any

import click

from recovery.cli.exits import Exit
from recovery.cli.options import PATH, objective_option
from recovery.cli.reading import ReadingCommand, notes_on, print_notes, read_for
from recovery.plugins import Instance, Source
from recovery.solving.draft import unmarked
from recovery.text.document import Document
from recovery.text.errors import InputError
from recovery.text.writing import require_writable, write_files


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
    plans = [plan, other] if other else [plan]
    problem = (problems := read_for(instance, plans, options))[0]
    output = output or Path(f"{problem.name}.html")
    given = [*plans, *filter(None, [options["start_from"]])]
    inputs = [file for path in given for file in (path.iterdir() if path.is_dir() else [path])]
    require_writable([output], [*problem.inputs, *(i for i in inputs if not _is_page(i))])
    if output.exists() and not _is_page(output):
        raise InputError(str(output), "this is not a page. Name an output that ends in .html.")
    text, are_valid = _page(problems, plans)
    write_files({output: text.encode()})
    click.echo(f"Wrote {click.format_filename(output)}")
    context.exit(Exit.VALID if are_valid else Exit.VIOLATIONS)


def _is_page(path: Path) -> bool:
    """Only a page may be replaced. Any other file may be someone's plan."""
    return not {".html", ".htm"}.isdisjoint(suffix.lower() for suffix in path.suffixes)


def _source(path: Path) -> Source:
    """Any plan but a draft is left to its checker to read, which can name the line of a fault."""
    with suppress(InputError):
        data = Document.read(path).data
        if isinstance(data, dict) and data.get("valid") is False:
            return unmarked(data)
    return path


def _page(instances: list[Instance], plans: list[Path]) -> tuple[str, bool]:
    """The page of plans that each have their instance, and whether the plans are valid."""
    from recovery.cli.progress import progress_display
    from recovery.report.page import page_of
    from recovery.report.shown_plan import ShownPlan

    shown = [
        ShownPlan.checked(instance, path.absolute().name, _source(path))
        for instance, path in zip(instances, plans, strict=True)
    ]
    print_notes(notes_on(*instances))
    click.echo("Working out what just waiting would cost, to compare with.", err=True)
    with progress_display() as watch:
        return page_of(shown, watch), all(each.verdict.valid for each in shown)
