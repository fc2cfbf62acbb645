"""`recover compile`: compile every kernel ahead of the first run."""

import time

import click

from recovery.finding import domains
from recovery.plugins.hooks import loaded
from recovery.solving.clock import Clock
from recovery.solving.deadline import in_time
from recovery.text.errors import InputError, suggest


@click.command("compile")
@click.argument("names", metavar="[DOMAIN]...", nargs=-1)
def compile_(names: tuple[str, ...]) -> None:
    """Compile the searches now, so that no later run has to. Default: every domain."""
    from recovery.kernels import cache
    from recovery.kernels.environment import IS_PLAIN_PYTHON

    for name in names:
        if name not in domains():
            raise InputError("compile", f'there is no domain "{name}". {suggest(name, domains())}')
    if IS_PLAIN_PYTHON:
        fix = "Unset NUMBA_DISABLE_JIT."
        raise InputError("compile", f"compiling is turned off. {fix}")
    for name in names or domains():
        began = time.monotonic()
        if rehearsal := domains()[name].rehearsal:
            # On the main thread, Ctrl-C would end only one of its solves.
            in_time(Clock(), loaded(rehearsal))
        if cache.failed_saves:
            cause = f"the kernels cannot be kept here: {cache.failed_saves[0].strerror}."
            fix = "Set NUMBA_CACHE_DIR to a folder that may be written to."
            raise InputError(str(cache.cache_folder()), f"{cause} {fix}")
        click.echo(f"{name} is ready, after {time.monotonic() - began:.1f} s.")
    click.echo(f"The compiled kernels are in {cache.cache_folder()}")
