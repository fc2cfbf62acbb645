"""The options that add incidents to an instance as it is read."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import click

from recovery.cli.options import PATH, encoding_option
from recovery.finding import domains, read_instance
from recovery.plugins import NOW, Domain, Instance
from recovery.report.wording import printable
from recovery.text.encodings import decoding
from recovery.text.errors import InputError


def incident_options(of_domains: Iterable[Domain]) -> list[click.Option]:
    """Domains may share a flag, each with its own form."""
    by_name: dict[str, dict[str, None]] = {}
    for domain in of_domains:
        for name, meaning in domain.incidents.items():
            by_name.setdefault(name, {})[meaning] = None
    return [
        click.Option([f"--{name}"], multiple=True, metavar="TEXT", help=" ".join(meanings))
        for name, meanings in by_name.items()
    ]


class ReadingCommand(click.Command):
    """It takes every domain's incidents. They are looked up only when it is used."""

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
    names = {name for domain in domains().values() for name in domain.incidents}
    return {name: given for name in list(options) if name in names and (given := options.pop(name))}


def read(path: Path, options: dict[str, Any]) -> Instance:
    incidents, issued = pop_incidents(options), options.get("start_from")
    if issued and NOW not in incidents:
        raise InputError("--start-from", "here it needs the present time. Add --now.")
    return read_instance(path, options.get("objective"), incidents, issued)


def notes_on(instance: Instance, *plans: Path) -> list[str]:
    """The instance's, and those on a plan's encoding and on incidents that it met but now lacks."""
    with decoding() as decoded:
        lacking = [note for plan in plans for note in _left_out(instance, plan)]
    return [*instance.notes, *decoded.notes, *lacking]


def print_notes(notes: Iterable[str]) -> None:
    for note in notes:
        click.echo(f"Note: {printable(note)}", err=True)


def _left_out(instance: Instance, plan: Path) -> Iterator[str]:
    try:
        recorded = instance.flags_in(instance.plan_data(plan))
    except InputError:  # whether that matters is for the checker to say
        return
    if missing := [
        f'--{name} "{text}"'
        for name, texts in recorded.items()
        for text in texts
        if text not in instance.flags.get(name, ())
    ]:
        yield f"{plan} was made with flags that are not given here: {' '.join(missing)}"
