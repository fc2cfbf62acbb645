"""`recover validate` and `recover convert`."""

import json
from pathlib import Path
from typing import Any

import click

from recovery.cli.exits import Exit
from recovery.cli.options import PATH, json_option
from recovery.cli.reading import ReadingCommand, print_notes, read
from recovery.report.wording import printable
from recovery.text.books import NO_FOLDERS, is_workbook, require_own_folder
from recovery.text.errors import InputError, suggest
from recovery.text.files import bare_name
from recovery.text.flaws import Flaw, in_brief
from recovery.text.limits import MOST_FAULTS
from recovery.text.writing import write_new_files


@click.command(cls=ReadingCommand)
@click.argument("instance", type=PATH)
@json_option
@click.pass_context
def validate(context: click.Context, /, instance: Path, as_json: bool, **options: Any) -> None:
    """List all the faults of an instance, or the flaws of one that can be solved."""
    faults, flaws = list[InputError](), list[Flaw]()
    notes, ignored = list[str](), list[str]()
    try:
        problem = read(instance, options)
        flaws, ignored, brief = list(problem.flaws), list(problem.ignored), in_brief(problem.flaws)
        notes = [note for note in problem.notes if note not in brief]
    except InputError as error:
        faults = [error, *error.others]
    if as_json:
        answer = {
            "valid": not faults,
            "faults": [{"where": fault.where, "problem": fault.problem} for fault in faults],
            "flaws": [flaw._asdict() for flaw in flaws],
            "notes": notes,
            "ignored": ignored,
        }
        click.echo(json.dumps(answer))
    else:
        for line in [*(f"Note: {note}" for note in notes), *map(str, [*flaws, *faults])]:
            click.echo(printable(line))
        if flaws:
            click.echo(f"{instance} can be solved, but has {_so_many(len(flaws), 'flaw')}.")
        else:
            click.echo(f"{instance} has {_so_many(len(faults), 'fault')}.")
        if len(faults) == MOST_FAULTS:
            click.echo("Reading stopped at the last of these, so there may be more.")
    context.exit(Exit.BAD_INPUT if faults else Exit.VIOLATIONS if flaws else Exit.VALID)


def _so_many(count: int, thing: str) -> str:
    return f"{count or 'no'} {thing}{'s' * (count != 1)}"


@click.command(cls=ReadingCommand)
@click.argument("instance", type=PATH)
@click.argument("target", required=False, type=PATH)
@click.option("-o", "--output", type=PATH, metavar="TARGET", help="Instead of the second argument.")
@click.option(
    "--to",
    "form",
    metavar="FORM",
    help="json, xlsx or csv, which the target's name tells; or displib or roadef.",
)
def convert(
    instance: Path, target: Path | None, output: Path | None, form: str | None, **options: Any
) -> None:
    """Write an instance in another form, with any incidents that are given."""
    if (target is None) == (output is None):
        raise click.UsageError("Name one target, as in: recover convert line.json line.xlsx")
    target = target or output or Path()
    problem = read(instance, options)
    is_json = target.name.lower().startswith(f"{bare_name(target)}.json".lower())
    form = form or ("xlsx" if is_workbook(target) else "json" if is_json else "csv")
    if not problem.forms:
        raise InputError(
            str(instance), f"the {problem.format} format has no other form. Use it as it is."
        )
    if form not in problem.forms:
        fault = f'the {problem.format} format cannot be written as "{form}".'
        raise InputError("--to", f"{fault} {suggest(form, problem.forms)}")
    if (form == "xlsx") != is_workbook(target):
        raise InputError(str(target), "a workbook, and nothing else, ends in .xlsx. Rename it.")
    if form in ("csv", "roadef") and target.suffix.lower() in NO_FOLDERS:
        raise InputError(str(target), "that cannot be written. Name a folder, a .json or an .xlsx.")
    notes = problem.notes
    files = problem.converted(form, target)
    if target not in files:
        require_own_folder(target, files)
    write_new_files(files)
    print_notes(dict.fromkeys([*notes, *problem.notes]))  # converting may leave others
    click.echo(f"Wrote {target}")
