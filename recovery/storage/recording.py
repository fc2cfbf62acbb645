"""Keeping a run of the command line or of a program."""

import os
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import replace
from pathlib import Path

from recovery.jobs.bundle import FileBundle
from recovery.plugins import Incidents, Instance, Source
from recovery.solving.result import Result
from recovery.solving.settings import Settings
from recovery.storage.cases import Case, bundle_of_data
from recovery.storage.database import DatabaseError
from recovery.storage.records import StoredResult
from recovery.storage.store import Store
from recovery.text.errors import InputError


class Recorder:
    """Finishes a run's entry in the database. Without a database, it does nothing."""

    def __init__(self, store: Store | None = None, run: int | None = None) -> None:
        self._store, self.run = store, run

    def finish(self, result: Result) -> Result:
        """Keeps a result whose plan is on disk. If the database fails now, that is only a note."""
        if self._store is None or self.run is None:
            return result
        try:
            self._store.finish_run(self.run, StoredResult.of(result, result.orders))
        except DatabaseError as error:
            self.run = None
            return replace(result, notes=[*result.notes, f"The run was not kept. {error}"])
        return result


@contextmanager
def recording(
    database: Path | None,
    source: Source,
    instance: Instance,
    incidents: Incidents,
    settings: Settings,
    outputs: Iterable[Path],
) -> Iterator[Recorder]:
    """The inputs are stored at once, so a database that cannot be used shows before solving."""
    if database is None:
        yield Recorder()
        return
    if os.path.realpath(database) in map(os.path.realpath, outputs):
        raise InputError(str(database), "this is also an output. Name another file with --db.")
    bundle = (
        _bundle(source, instance)
        if isinstance(source, Path)
        else bundle_of_data(instance.name, source)
    )
    with closing(Store(database)) as store:
        run = store.begin_run(
            _case(store.add_network(bundle, instance), instance, incidents, settings), settings
        )
        try:
            yield Recorder(store, run)
        except InputError as error:
            with suppress(DatabaseError):
                store.fail_run(run, str(error))
            raise


def _bundle(path: Path, instance: Instance) -> FileBundle:
    home = os.path.abspath(path)  # noqa: PTH100 (a link keeps its own name)
    inputs = instance.inputs or instance.domain.files(path)
    own = [file for file in inputs if Path(os.path.abspath(file)).is_relative_to(home)]  # noqa: PTH100
    own += {*inputs}.intersection(instance.domain.files(path)).difference(own)
    if not (bundle := FileBundle.of(path, own)).files:
        raise InputError(str(path), "it cannot be read twice, to keep it. Save it as a file.")
    return bundle


def _case(network: str, instance: Instance, incidents: Incidents, settings: Settings) -> Case:
    takes_files = instance.domain.file_flags
    flags = {name: texts for name, texts in incidents.items() if name not in takes_files}
    bundles = {
        name: [FileBundle.file(Path(text)) for text in texts]
        for name, texts in incidents.items()
        if name in takes_files
    }
    start = None
    if instance.situation.is_next_round:
        start = instance.issued
    elif instance.situation.is_recorded and settings.start_from is not None:
        start = instance.plan_data(settings.start_from)
    return Case(network, flags, bundles, start, instance.objective)
