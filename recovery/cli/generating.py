"""`recover generate`: one command for each domain that has a generator."""

from pathlib import Path

import click

from recovery.cli.options import PATH
from recovery.finding import domains
from recovery.plugins import Generator, option_name
from recovery.plugins.hooks import loaded
from recovery.text.errors import InputError
from recovery.text.files import read_text
from recovery.text.layout import readable_json
from recovery.text.writing import require_writable, write_files, write_new_files

NO_DISRUPTION = "none"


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
        "kinds",
        multiple=True,
        type=click.Choice([*generator.disruptions, NO_DISRUPTION]),
        help=f"May be repeated. Default: {usual}.",
    )
    def command(
        output: Path, seed: int, preset: str | None, kinds: tuple[str, ...], **options: str | None
    ) -> None:
        given = {name: value for name, value in options.items() if value is not None}
        parameters = {**generator.presets.get(preset or "", {}), **given}
        disruptions = [
            kind for kind in kinds or generator.default_disruptions if kind != NO_DISRUPTION
        ]
        made = loaded(generator.function)(seed, disruptions, **parameters)
        if generator.is_one_file:
            _write_new_file(output, readable_json(made))
        else:
            write_new_files({output / name: text.encode() for name, text in made.items()})
        click.echo(f"Wrote {output}")

    for key, parameter in generator.parameters.items():
        bounds = f"{parameter.least:g} to {parameter.most:g}; default {parameter.default:g}"
        metavar = "N" if isinstance(parameter.default, int) else "X"
        explanation = f"{parameter.meaning} ({bounds})"
        command.params.append(click.Option([option_name(key)], metavar=metavar, help=explanation))
    return command


def _write_new_file(path: Path, text: str) -> None:
    """Compares texts and not bytes, since a name such as `line.json.gz` compresses."""
    require_writable([path], inputs=())
    if path.exists() and read_text(path) != text:
        problem = "is already there, with other content. Move it, or name another file."
        raise InputError(str(path), problem)
    write_files({path: text.encode()})
