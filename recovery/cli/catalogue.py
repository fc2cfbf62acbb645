"""`recover methods` and `recover examples`: what the installed domains offer."""

import json
from dataclasses import asdict
from pathlib import Path

import click

from recovery.api import installation
from recovery.cli.options import PATH, json_option
from recovery.parameters import Word


@click.command()
@json_option
def methods(as_json: bool) -> None:
    """List the methods, their parameters and the formats they take."""
    offered = [(name, own) for name, methods in installation.methods().items() for own in methods]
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
    for example in installation.examples(folder):
        click.echo(f"Wrote {example}")
