"""The options that add incidents to an instance as it is read."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import click

from recovery.api.sources import situated
from recovery.cli.layout import wrapped
from recovery.cli.options import PATH, encoding_option
from recovery.finding import domains, read_instance
from recovery.plugins import Domain, Instance
from recovery.text.errors import InputError


def incident_options(of_domains: Iterable[Domain]) -> list[click.Option]:
    """An option for each flag. Domains may share a flag, each with its own form."""
    by_name: dict[str, dict[str, None]] = {}
    files: set[str] = set()
    for domain in of_domains:
        files.update(domain.file_flags)
        for name, meaning in domain.incidents.items():
            by_name.setdefault(name, {})[meaning] = None
    return [
        click.Option(
            [f"--{name}"],
            multiple=True,
            metavar="FILE" if name in files else "TEXT",
            help=" ".join(meanings),
        )
        for name, meanings in by_name.items()
    ]


class ReadingCommand(click.Command):
    """A command that takes every domain's incidents. They are looked up only when it is used."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        meaning = "With --now: the plan that was issued."
        self.params.append(click.Option(["--start-from"], type=PATH, metavar="PLAN", help=meaning))
        encoding_option(self)

    def get_params(self, ctx: click.Context) -> list[click.Parameter]:
        own = {parameter.name for parameter in self.params}
        self.params += [o for o in incident_options(domains().values()) if o.name not in own]
        return super().get_params(ctx)


def pop_incidents(options: dict[str, Any]) -> dict[str, Any]:
    """The texts of each flag that is given. Click has turned its hyphens into underscores."""
    flags = {f.replace("-", "_"): f for domain in domains().values() for f in domain.incidents}
    return {flags[n]: given for n in list(options) if n in flags and (given := options.pop(n))}


def read(path: Path, options: dict[str, Any]) -> Instance:
    """The instance in the situation that the options give."""
    incidents, issued = pop_incidents(options), options.get("start_from")
    instance = read_instance(path, options.get("objective"), incidents, issued)
    if issued and not instance.situation.is_next_round:
        raise InputError("--start-from", "here it needs the present time. Add --now.")
    return instance


def read_for(path: Path, plans: Sequence[Path], options: dict[str, Any]) -> list[Instance]:
    """For each plan, the instance in the situation that it records, with the options' flags.

    With `--start-from`, the options give the whole situation.
    """
    if options.get("start_from"):
        return situated(read(path, options), plans)
    return situated(read_instance(path, options.get("objective")), plans, pop_incidents(options))


def notes_on(*instances: Instance) -> list[str]:
    return list(dict.fromkeys(note for instance in instances for note in instance.notes))


def print_notes(notes: Iterable[str]) -> None:
    for note in notes:
        click.echo("\n".join(wrapped(note, "Note: ")), err=True)
