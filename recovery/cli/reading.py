"""The options that add incidents to an instance as it is read."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import click

from recovery.plugins import Domain, Instance, domains, read_instance


def incident_options(of_domains: Iterable[Domain]) -> list[click.Option]:
    """Domains may share a flag, each with its own form."""
    by_name: dict[str, list[str]] = {}
    for domain in of_domains:
        for name, meaning in domain.incidents.items():
            by_name.setdefault(name, []).append(meaning)
    return [
        click.Option([f"--{name}"], multiple=True, metavar="TEXT", help=" ".join(meanings))
        for name, meanings in by_name.items()
    ]


class ReadingCommand(click.Command):
    """It takes every domain's incidents. They are looked up only when it is used."""

    def get_params(self, ctx: click.Context) -> list[click.Parameter]:
        own = {parameter.name for parameter in self.params}
        self.params += [o for o in incident_options(domains().values()) if o.name not in own]
        return super().get_params(ctx)


def pop_incidents(options: dict[str, Any]) -> dict[str, Any]:
    names = {name for domain in domains().values() for name in domain.incidents}
    return {name: given for name in list(options) if name in names and (given := options.pop(name))}


def read(path: Path, options: dict[str, Any]) -> Instance:
    return read_instance(path, options.get("objective"), pop_incidents(options))
