"""`recover generate`: one command for each domain that has a generator."""

from pathlib import Path
from typing import Any

import click

from recovery.api import instances
from recovery.cli.options import PATH
from recovery.finding import domains
from recovery.plugins import Generator, option_name


class _Generators(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return [name for name, domain in domains().items() if domain.generator]

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        domain = domains().get(cmd_name)
        return _command(cmd_name, domain.generator) if domain and domain.generator else None


@click.group(cls=_Generators)
def generate() -> None:
    """Make up an instance of any size. The same options give the same files."""


def _command(name: str, generator: Generator) -> click.Command:
    place, purpose = (
        ("FILE", "The instance.") if generator.is_one_file else ("DIR", "For the files.")
    )
    usual = ", ".join(generator.usual_disruptions) or "every kind"

    @click.command(name, help=generator.summary)
    @click.option("-o", "--output", required=True, type=PATH, metavar=place, help=purpose)
    @click.option("--seed", type=int, default=0, metavar="N", help="Default: 0.")
    @click.option(
        "--preset",
        type=click.Choice(list(generator.presets)),
        help="A size. The options below override it.",
    )
    @click.option(
        "--disruption",
        multiple=True,
        type=click.Choice([*generator.disruptions, instances.NO_DISRUPTION]),
        help=f"May be repeated. Default: {usual}.",
    )
    def command(output: Path, **options: Any) -> None:
        given = {key: value for key, value in options.items() if value is not None}
        instances.generate(name, output, **given)
        click.echo(f"Wrote {output}")

    for key, parameter in generator.parameters.items():
        bounds = f"{parameter.least:g} to {parameter.most:g}; default {parameter.default:g}"
        metavar = "N" if isinstance(parameter.default, int) else "X"
        explanation = f"{parameter.meaning} ({bounds})"
        command.params.append(click.Option([option_name(key)], metavar=metavar, help=explanation))
    return command
