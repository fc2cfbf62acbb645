"""The command group: one command for each domain, and those that serve them all."""

import json
import time
from typing import Any

import click

from recovery.cli.catalogue import examples, methods
from recovery.cli.checking import check
from recovery.cli.comparing import compare
from recovery.cli.compiling import compile_
from recovery.cli.exits import Exit
from recovery.cli.explaining import explain
from recovery.cli.generating import generate
from recovery.cli.instances import convert, validate
from recovery.cli.reporting import report
from recovery.cli.runs import runs
from recovery.cli.sapi import sapi
from recovery.cli.scoring import score
from recovery.cli.serving import serve
from recovery.cli.signals import signals_released
from recovery.cli.solving import solving_command
from recovery.cli.streams import guarded_streams
from recovery.finding import domains
from recovery.plugins.hooks import loaded
from recovery.solving.deadline import leave_stragglers
from recovery.text.errors import InputError

SHOWN_FAULTS = 9
"""Besides the first."""


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return [*domains(), *self.commands]

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name in domains():
            return solving_command(domains()[cmd_name])
        return super().get_command(ctx, cmd_name)

    def invoke(self, ctx: click.Context) -> Any:
        wants_json = "--json" in ctx.args
        try:
            with signals_released():
                return super().invoke(ctx)
        except InputError as error:
            for fault in error, *error.others[:SHOWN_FAULTS]:
                click.echo(f"Error: {fault}", err=True)
            if count := len(error.others[SHOWN_FAULTS:]):
                more = f"There {'is 1 more fault' if count == 1 else f'are {count:,} more faults'}"
                click.echo(f"{more}. For an instance, `recover validate` lists all.", err=True)
            answer, status = {"error": str(error), "rule": error.rule}, Exit.BAD_INPUT
        except click.UsageError as error:
            error.show()
            answer, status = {"error": error.format_message(), "rule": None}, Exit.BAD_INPUT
        except KeyboardInterrupt:
            click.echo("Interrupted.", err=True)
            answer, status = {"status": "unknown", "reason": "Interrupted."}, Exit.NO_PLAN
        if wants_json:
            click.echo(json.dumps(answer))
        raise click.exceptions.Exit(status)


class _Importers(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return [name for domain in domains().values() for name in domain.importers]

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        found = (d.importers[cmd_name] for d in domains().values() if cmd_name in d.importers)
        return next(map(loaded, found), None)


@click.group("import", cls=_Importers)
def _import() -> None:
    """Make an instance from published data."""


@click.group(
    cls=_Commands,
    commands=[
        check,
        explain,
        compare,
        report,
        validate,
        convert,
        _import,
        score,
        sapi,
        generate,
        methods,
        examples,
        runs,
        serve,
        compile_,
    ],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    epilog="Exit status: 0 a valid plan, 1 violations, 2 bad input or usage, 3 no plan.",
)
@click.version_option(package_name="disruption-recovery")
def recover() -> None:
    """Make a valid, cheap new plan for a disrupted timetable, and prove it with a checker."""


def main() -> None:
    try:
        with guarded_streams():
            # Python's own start was all computing, so its processor time tells when it began.
            recover(prog_name="recover", obj=time.monotonic() - time.process_time())
    except SystemExit as ending:
        leave_stragglers(int(ending.code or 0))
        raise
