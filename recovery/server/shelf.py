"""The store, with the networks that were last used still parsed."""

import logging
import threading
from collections import OrderedDict
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from recovery.jobs.parcel import Parcel
from recovery.keeping.cases import read_parcel
from recovery.keeping.database import DatabaseError
from recovery.keeping.records import Outcome, RunEntry
from recovery.keeping.store import Store
from recovery.plugins import Instance
from recovery.server.limits import Limits
from recovery.server.uploads import unpacked_size

NOT_KEPT = "The database failed, so this run is held only in memory. Fetch its plan now."

_log = logging.getLogger(__name__)


class Shelf(Store):
    def __init__(self, path: Path, limits: Limits) -> None:
        super().__init__(path)
        self._limits, self._parsing = limits, threading.Lock()
        self.parsed = OrderedDict[str, tuple[Instance, int]]()
        """Each with the size of its files. The last is the one last used."""
        self._unkept: dict[int, Outcome] = {}

    def upload(self, parcel: Parcel) -> str:
        """Returns its id. Files that are no instance are not kept."""
        with self._parsing:
            instance = read_parcel(parcel)
            network = self.add_network(parcel, instance)
            self._put(network, instance, parcel)
        return network

    def finish_run(self, run: int, outcome: Outcome) -> None:
        """A database that fails now must not cost the client the plan."""
        try:
            super().finish_run(run, outcome)
        except DatabaseError as error:
            _log.error("Run %s was not kept. %s", run, error)
            summary = {**outcome.summary, "notes": [*outcome.summary["notes"], NOT_KEPT]}
            self._unkept[run] = outcome._replace(summary=summary)
            if len(self._unkept) > self._limits.queue + 1:
                del self._unkept[min(self._unkept)]

    def run(self, run: int) -> RunEntry:
        if (outcome := self._unkept.get(run)) is None:
            return super().run(run)
        summary = outcome.summary
        return replace(super().run(run), status=summary["status"], cost=summary["cost"])

    def summary(self, run: int) -> Mapping[str, Any] | None:
        return outcome.summary if (outcome := self._unkept.get(run)) else super().summary(run)

    def outcome(self, run: int) -> Outcome:
        return self._unkept.get(run) or super().outcome(run)

    def read_network(self, network: str) -> Instance:
        with self._parsing:
            if network not in self.parsed:
                parcel = self.parcel(network)
                self._put(network, read_parcel(parcel), parcel)
            self.parsed.move_to_end(network)
            return self.parsed[network][0]

    def _put(self, network: str, instance: Instance, parcel: Parcel) -> None:
        parsed, most = self.parsed, self._limits.unpacked_bytes
        parsed.pop(network, None)
        parsed[network] = instance, unpacked_size(parcel.files.values(), most)
        while len(parsed) > self._limits.parsed_networks or (
            len(parsed) > 1 and sum(size for _, size in parsed.values()) > most
        ):
            parsed.popitem(last=False)
