"""Keeping a run of the command line."""

import os
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import replace
from pathlib import Path

from recovery.jobs.bundle import FileBundle
from recovery.plugins import Incidents, Instance
from recovery.solving.result import Result
from recovery.solving.settings import Settings
from recovery.storage.cases import Case
from recovery.storage.database import DatabaseError
from recovery.storage.records import Outcome
from recovery.storage.store import Store
from recovery.text.errors import InputError


class Keeper:
    """Without a database, it does nothing."""

    def __init__(self, store: Store | None = None, run: int | None = None) -> None:
        self._store, self.run = store, run

    def keep(self, result: Result) -> Result:
        """Call it once the plan is on disk. If the database fails now, that is only a note."""
        if self._store is None or self.run is None:
            return result
        try:
            self._store.finish_run(self.run, Outcome.of(result))
        except DatabaseError as error:
            self.run = None
            return replace(result, notes=[*result.notes, f"The run was not kept. {error}"])
        return result


@contextmanager
def keeping(
    database: Path | None,
    path: Path,
    instance: Instance,
    incidents: Incidents,
    settings: Settings,
    outputs: Iterable[Path],
) -> Iterator[Keeper]:
    """The inputs are stored at once, so a database that cannot be used shows before solving."""
    if database is None:
        yield Keeper()
        return
    if os.path.realpath(database) in map(os.path.realpath, outputs):
        raise InputError(str(database), "this is also an output. Name another file with --db.")
    parcel = _parcel(path, instance)
    with closing(Store(database)) as store:
        run = store.begin_run(
            _case(store.add_network(parcel, instance), instance, incidents), settings
        )
        try:
            yield Keeper(store, run)
        except InputError as error:
            with suppress(DatabaseError):
                store.fail_run(run, str(error))
            raise


def _parcel(path: Path, instance: Instance) -> FileBundle:
    home = os.path.abspath(path)  # noqa: PTH100 (a link keeps its own name)
    inputs = instance.inputs or instance.domain.files(path)
    own = [file for file in inputs if Path(os.path.abspath(file)).is_relative_to(home)]  # noqa: PTH100
    if not (parcel := FileBundle.of(path, own)).files:
        raise InputError(str(path), "it cannot be read twice, to keep it. Save it as a file.")
    return parcel


def _case(network: str, instance: Instance, incidents: Incidents) -> Case:
    takes_files = instance.domain.file_flags
    flags = {name: texts for name, texts in incidents.items() if name not in takes_files}
    parcels = {
        name: [FileBundle.file(Path(text)) for text in texts]
        for name, texts in incidents.items()
        if name in takes_files
    }
    return Case(network, flags, parcels, instance.issued, instance.objective)
