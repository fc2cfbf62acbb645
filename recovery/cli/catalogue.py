"""`recover methods` and `recover examples`: what the installed domains offer."""

import json
from dataclasses import asdict
from importlib import resources
from pathlib import Path

import click

from recovery.cli.options import PATH, json_option
from recovery.plugins import domains
from recovery.text.errors import InputError
from recovery.text.writing import require_writable, write_files


@click.command()
@json_option
def methods(as_json: bool) -> None:
    """List the methods, their parameters and the formats they take."""
    offered = [(domain.name, method) for domain in domains().values() for method in domain.methods]
    if as_json:
        listed = [{"domain": domain, **asdict(method)} for domain, method in offered]
        for method_fields in listed:
            del method_fields["function"]
        click.echo(json.dumps({"methods": listed}))
        return
    for domain, method in offered:
        click.echo(f"{domain} --method {method.name}  (formats: {', '.join(method.formats)})")
        click.echo(click.wrap_text(method.summary, 100, "    ", "    "))
        for name, parameter in method.parameters.items():
            bounds = f"{parameter.least:g} to {parameter.most:g}"
            click.echo(f"    --param {name}={parameter.default:g}  {parameter.meaning} ({bounds})")


@click.command()
@click.argument("folder", metavar="DIR", type=PATH)
def examples(folder: Path) -> None:
    """Copy the shipped examples, which are generated data, into DIR."""
    files = {
        folder / example.name: example.read_bytes()
        for domain in domains().values()
        for example in sorted(resources.files(domain.examples).iterdir(), key=str)
        if example.is_file() and not example.name.startswith("_")
    }
    require_writable(list(files), inputs=())
    for path, content in files.items():
        if path.exists() and path.read_bytes() != content:
            problem = "is already there, with other content. Move it, or name another folder."
            raise InputError(str(path), problem)
    write_files(files)
    for path in files:
        click.echo(f"Wrote {path}")
