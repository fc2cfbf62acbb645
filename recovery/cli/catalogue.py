"""`recover methods` and `recover examples`: what the installed domains offer."""

import json
from collections.abc import Iterator
from dataclasses import asdict
from importlib import resources
from importlib.resources.abc import Traversable
from pathlib import Path

import click

from recovery.cli.options import PATH, json_option
from recovery.finding import domains
from recovery.parameters import Word
from recovery.text.writing import write_new_files


@click.command()
@json_option
def methods(as_json: bool) -> None:
    """List the methods, their parameters and the formats they take."""
    offered = [(domain.name, method) for domain in domains().values() for method in domain.methods]
    if as_json:
        listed = [{"domain": domain, **asdict(method)} for domain, method in offered]
        for method_fields in listed:
            del method_fields["function"], method_fields["takes_sapi_model"]
            for word in (p for p in method_fields["parameters"].values() if "choices" in p):
                del word["least"], word["most"]
        click.echo(json.dumps({"methods": listed}))
        return
    for domain, method in offered:
        click.echo(f"{domain} --method {method.name}  (formats: {', '.join(method.formats)})")
        click.echo(click.wrap_text(method.summary, 100, "    ", "    "))
        for name, parameter in method.parameters.items():
            default = format(parameter.default, "" if isinstance(parameter, Word) else "g")
            click.echo(f"    --param {name}={default}  {parameter.meaning} ({parameter.allowed})")


@click.command()
@click.argument("folder", metavar="DIR", type=PATH)
def examples(folder: Path) -> None:
    """Copy the shipped examples, which are generated data, into DIR."""
    shipped = [
        example
        for domain in domains().values()
        for example in _members(resources.files(domain.examples))
    ]
    write_new_files(dict(file for example in shipped for file in _files(example, folder)))
    for example in shipped:
        click.echo(f"Wrote {folder / example.name}")


def _members(folder: Traversable) -> list[Traversable]:
    return sorted((m for m in folder.iterdir() if not m.name.startswith("_")), key=str)


def _files(example: Traversable, folder: Path) -> Iterator[tuple[Path, bytes]]:
    if example.is_file():
        yield folder / example.name, example.read_bytes()
    else:
        for member in _members(example):
            yield from _files(member, folder / example.name)
