"""`recover compile`: compile every kernel ahead of the first run."""

import time

import click

from recovery.api.installation import compile_kernels
from recovery.finding import domain_named, domains


@click.command("compile")
@click.argument("names", metavar="[DOMAIN]...", nargs=-1)
def compile_(names: tuple[str, ...]) -> None:
    """Compile the searches now, so that no later run has to. Default: every domain."""
    for domain in [domain_named(name, "compile") for name in names or domains()]:
        began = time.monotonic()
        folder = compile_kernels(domain.name)
        click.echo(f"{domain.name} is ready, after {time.monotonic() - began:.1f} s.")
    click.echo(f"The compiled kernels are in {folder}")
