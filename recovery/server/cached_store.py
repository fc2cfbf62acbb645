"""The store, with the networks that were last used still parsed."""

import logging
from collections import OrderedDict
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from sqlite3 import Connection
from typing import Any

from recovery.jobs.bundle import FileBundle
from recovery.plugins import Instance, PlanData
from recovery.server.limits import Limits
from recovery.server.uploads import unpacked_size
from recovery.storage.cases import Case, read_bundle
from recovery.storage.database import Database, DatabaseError
from recovery.storage.records import RunEntry, StoredResult
from recovery.storage.store import Store, require_plan

NOT_KEPT = "The database failed, so this run is held only in memory. Fetch its plan now."

_log = logging.getLogger(__name__)


class CachedStore(Store):
    """The server has a store, and so has each worker. Only they parse."""

    def __init__(self, path: Path, limits: Limits) -> None:
        self._writer = Database(path)
        super().__init__(path)
        self.limits = limits
        self.parsed = OrderedDict[str, tuple[Instance, int]]()
        """Each with the size of its files. The last is the one last used."""
        self.unkept: dict[int, StoredResult] = {}
        self.last_applied: tuple[Case, Instance] | None = None
        """A shift's case as it was last changed, and its instance. Most often it is solved next."""

    @contextmanager
    def transaction(self, *, writes: bool = False) -> Iterator[Connection]:
        """Writes have a connection of their own, so no read waits behind one that waits."""
        with self._writer.transaction(writes=True) if writes else super().transaction() as opened:
            yield opened

    def close(self) -> None:
        self._writer.close()
        super().close()

    def upload(self, bundle: FileBundle) -> str:
        """Keeps an instance and returns its id. Files that are no instance are not kept."""
        instance = read_bundle(bundle)
        network = self.add_network(bundle, instance)
        self._put(network, instance, bundle)
        return network

    def finish_run(self, run: int, outcome: StoredResult) -> None:
        """A database that fails now must not cost the client the plan."""
        try:
            super().finish_run(run, outcome)
        except DatabaseError as error:
            _log.error("Run %s was not kept. %s", run, error)
            self.unkept[run] = noted(outcome, NOT_KEPT)
            if len(self.unkept) > self.limits.queue + 1:
                del self.unkept[min(self.unkept)]

    def run(self, run: int) -> RunEntry:
        if (outcome := self.unkept.get(run)) is None:
            return super().run(run)
        summary = outcome.summary
        return replace(super().run(run), status=summary["status"], cost=summary["cost"])

    def summary(self, run: int) -> Mapping[str, Any] | None:
        return outcome.summary if (outcome := self.unkept.get(run)) else super().summary(run)

    def outcome(self, run: int) -> StoredResult:
        return self.unkept.get(run) or super().outcome(run)

    def plan(self, run: int, alternative: int = 0) -> PlanData:
        if (outcome := self.unkept.get(run)) is None:
            return super().plan(run, alternative)
        require_plan(run, alternative, len(outcome.plans))
        return outcome.plans[alternative]

    def delete_run(self, run: int) -> None:
        super().delete_run(run)
        self.unkept.pop(run, None)

    def read_network(self, network: str) -> Instance:
        if network not in self.parsed:
            bundle = self.bundle(network)
            self._put(network, read_bundle(bundle), bundle)
        self.parsed.move_to_end(network)
        return self.parsed[network][0]

    @contextmanager
    def applied(self, case: Case) -> Iterator[Instance]:
        """A case's instance. It is not made again if it is the one `last_applied`."""
        if self.last_applied and self.last_applied[0] == case:
            yield self.last_applied[1]
        else:
            with case.applied_to(self.read_network(case.network)) as instance:
                yield instance

    def _put(self, network: str, instance: Instance, bundle: FileBundle) -> None:
        parsed, most = self.parsed, self.limits.unpacked_bytes
        parsed.pop(network, None)
        parsed[network] = instance, unpacked_size(bundle.files.values(), most)
        while len(parsed) > self.limits.parsed_networks or (
            len(parsed) > 1 and sum(size for _, size in parsed.values()) > most
        ):
            parsed.popitem(last=False)


def noted(outcome: StoredResult, note: str) -> StoredResult:
    return outcome._replace(summary={**outcome.summary, "notes": [*outcome.summary["notes"], note]})
