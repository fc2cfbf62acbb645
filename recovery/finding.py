"""Finding the domain that reads a source, and the instances in a folder."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from recovery.plugins import Domain, Importer, Incidents, Instance, Source
from recovery.plugins.domain import domains as domains
from recovery.plugins.hooks import loaded
from recovery.text.errors import InputError, suggest
from recovery.text.files import bare_name


def domain_of(source: Source) -> Domain[Instance, Any] | None:
    return next((domain for domain in domains().values() if domain.recognises(source)), None)


def domain_named(name: str, where: str) -> Domain[Instance, Any]:
    if name not in domains():
        raise InputError(where, f'there is no domain "{name}". {suggest(name, domains())}')
    return domains()[name]


def importer_of(path: Path) -> Importer | None:
    """What makes an instance of a source, if that is published data such as a feed."""
    importers = (own for domain in domains().values() for own in domain.imports.values())
    return next((own for own in importers if loaded(own.recognises)(path)), None)


def read_instance(
    source: Source,
    objective: str | None = None,
    incidents: Incidents | None = None,
    start: Source | None = None,
) -> Instance:
    if domain := domain_of(source):
        return domain.read(source, objective, incidents, start)
    from recovery.plugins.kinds import misfit

    problem = "this is not an instance of any known format. Check the path."
    raise misfit(source, domains().values()) or InputError(str(source), problem)


def find_instances(paths: Sequence[Path]) -> dict[str, Path]:
    """The instances' paths by name. A folder that is not itself one stands for those in it."""
    found: dict[str, Path] = {}
    for given in paths:
        if not given.exists():
            raise InputError(str(given), "there is no such file or folder. Check the path.")
        members = _instances_in(given) if given.is_dir() and not domain_of(given) else [given]
        if not members:
            raise InputError(str(given), "holds no instance. Name a folder that does.")
        for path in members:
            if not found.setdefault(name := bare_name(path), path).samefile(path):
                problem = f"has the same name as {found[name]}. Rename one, or use two runs."
                raise InputError(str(path), problem)
    return found


def _instances_in(folder: Path) -> list[Path]:
    return in_natural_order(p for p in folder.iterdir() if (d := domain_of(p)) and d.lists(p))


def in_natural_order(paths: Iterable[Path]) -> list[Path]:
    """The paths sorted by name, with numbers in their order: 2 before 10."""
    return sorted(paths, key=lambda path: re.sub(r"\d+", lambda n: n[0].zfill(20), path.name))
