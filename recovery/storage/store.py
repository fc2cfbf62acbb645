"""Putting networks and runs into the database, and getting them out."""

import hashlib
import json
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from datetime import UTC, datetime
from sqlite3 import Connection, Row
from typing import Any

from recovery.jobs.bundle import FileBundle
from recovery.plugins import Instance, PlanData
from recovery.report.wording import printable
from recovery.solving.settings import Settings
from recovery.storage import files
from recovery.storage.cases import Case, read_bundle
from recovery.storage.database import Database
from recovery.storage.records import (
    FAILED,
    UNFINISHED,
    Network,
    RunEntry,
    RunOrigin,
    StoredResult,
    read_summary,
    settings_data,
)
from recovery.text.errors import InputError

LARGEST_ID = 2**63 - 1
_NETWORKS = "SELECT id, added, domain, format, name FROM networks"
_RUNS = """
    SELECT runs.*, network, objective, flags, parcels, issued, name, domain FROM runs
    JOIN incidents ON incidents.id = runs.incidents JOIN networks ON networks.id = network
"""


class NotKept(InputError):
    """There is no such network, run or plan."""


class Conflict(InputError):
    """What was asked is sound, but cannot be done as things stand."""


class Store(Database):
    def add_network(self, bundle: FileBundle, instance: Instance) -> str:
        """Keeps a network. Returns its id, which is the same for the same files."""
        about = instance.domain.name, instance.format, printable(instance.name)
        with self.transaction(writes=True) as connection:
            label = json.dumps(
                files.put_bundle(connection, bundle._replace(code_page=instance.code_page))
            )
            key = hashlib.sha256(label.encode()).hexdigest()[:20]
            row = key, timestamp(), *about, label
            connection.execute("INSERT OR IGNORE INTO networks VALUES (?, ?, ?, ?, ?, ?)", row)
        return key

    def begin_run(self, case: Case, settings: Settings, origin: RunOrigin | None = None) -> int:
        """Keeps a run and returns its id. It is unfinished until `finish_run` or `fail_run`."""
        with self.transaction(writes=True) as connection:
            incidents, asked = files.put_case(connection, case), settings_data(settings)
            run = connection.execute(
                "INSERT INTO runs (incidents, submitted, settings, status) VALUES (?, ?, ?, ?)",
                [incidents, timestamp(), json.dumps(asked), UNFINISHED],
            ).lastrowid
            if origin:
                connection.execute(
                    "INSERT INTO shift_runs (run, shift, revision, round, now, is_by_feed)"
                    " SELECT ?, id, ?, ?, ?, ? FROM shifts WHERE id = ?",
                    [run, *origin[1:], origin.shift],
                )
        assert run is not None
        return run

    def finish_run(self, run: int, outcome: StoredResult) -> None:
        """The result and all its plans are kept, or none of them."""
        summary, status = outcome.summary, outcome.summary["status"]
        with self.transaction(writes=True) as connection:
            changes = files.put_data(connection, outcome.changes)
            connection.execute(
                "UPDATE runs SET status = ?, cost = ?, outcome = ?, changes = ? WHERE id = ?",
                [status, _real(summary["cost"]), json.dumps(summary), changes, run],
            )
            for number, (plan, cost) in enumerate(zip(outcome.plans, outcome.costs, strict=True)):
                row = run, number, _real(cost), files.put_data(connection, plan)
                connection.execute("INSERT INTO plans VALUES (?, ?, ?, ?)", row)

    def fail_run(self, run: int, error: str) -> None:
        with self.transaction(writes=True) as connection:
            row = FAILED, printable(error), run
            connection.execute("UPDATE runs SET status = ?, error = ? WHERE id = ?", row)

    def delete_run(self, run: int) -> None:
        """A later run has its own copy of the plan that it started from, so it stays whole."""
        self._run(run)
        with self.transaction(writes=True) as connection:
            for (shift,) in connection.execute("SELECT id FROM shifts WHERE issued = ?", [run]):
                problem = f"it is the issued plan of shift {shift}. Issue another first."
                raise Conflict(f"run {run}", problem)
            delete_runs(connection, [run])

    def networks(self) -> list[Network]:
        """The networks, the newest first."""
        return [Network(*row) for row in self._rows(f"{_NETWORKS} ORDER BY rowid DESC")]

    def network(self, key: str) -> Network:
        for row in self._rows(f"{_NETWORKS} WHERE id = ?", printable(key)):
            return Network(*row)
        raise NotKept(f'instance "{printable(key)}"', "there is none with this id. Upload it.")

    def bundle(self, network: str) -> FileBundle:
        (row,) = self._rows("SELECT parcel FROM networks WHERE id = ?", self.network(network).id)
        with self.transaction() as connection:
            return files.get_bundle(connection, json.loads(row["parcel"]))

    def runs(
        self, most: int, network: str | None = None, before: int | None = None
    ) -> list[RunEntry]:
        """The runs, the newest first."""
        query = f"{_RUNS} WHERE network = coalesce(?, network) AND runs.id < ?"
        before, most = (max(0, min(n, LARGEST_ID)) for n in (before or LARGEST_ID, most))
        rows = self._rows(f"{query} ORDER BY runs.id DESC LIMIT ?", network, before, most)
        return list(map(_entry, rows))

    def run(self, run: int) -> RunEntry:
        return _entry(self._run(run))

    def summary(self, run: int) -> Mapping[str, Any] | None:
        """A run's result less its plans, or None if it has none."""
        text = self._run(run)["outcome"]
        return read_summary(text) if text else None

    def outcome(self, run: int) -> StoredResult:
        row, keys = self._finished(run), self._plan_keys(run)
        with self.transaction() as connection:
            plans = [files.get_data(connection, key) for key in keys]
            changes = files.get_data(connection, row["changes"])
        return StoredResult(read_summary(row["outcome"]), changes, plans)

    def plan(self, run: int, alternative: int = 0) -> PlanData:
        self._finished(run)
        keys = self._plan_keys(run)
        require_plan(run, alternative, len(keys))
        with self.transaction() as connection:
            plan: PlanData = files.get_data(connection, keys[alternative])
        return plan

    def case(self, run: int) -> Case:
        key = self._run(run)["incidents"]
        with self.transaction() as connection:
            return files.get_case(connection, key)

    @contextmanager
    def reopened(self, run: int) -> Iterator[Instance]:
        """The instance that a run solved. Its notes name any flag that can no longer be read."""
        case = self.case(run)
        network = self.read_network(case.network)
        with ExitStack() as stack:
            try:
                instance = stack.enter_context(case.applied_to(network))
            except InputError:
                case, notes = case.as_far_as_readable(network)
                instance = stack.enter_context(case.applied_to(network)).with_notes(notes)
            yield instance

    def read_network(self, network: str) -> Instance:
        return read_bundle(self.bundle(network))

    def _run(self, run: int) -> Row:
        for row in self._rows(f"{_RUNS} WHERE runs.id = ?", run if 0 < run <= LARGEST_ID else 0):
            return row
        raise NotKept(f"run {run}", "there is no such run. See the list of runs.")

    def _finished(self, run: int) -> Row:
        if (row := self._run(run))["outcome"] is None:
            why = row["error"] or "It has not finished."
            raise NotKept(f"run {run}", f"it has no result. {why}")
        return row

    def _plan_keys(self, run: int) -> list[str]:
        rows = self._rows("SELECT data FROM plans WHERE run = ? ORDER BY alternative", run)
        return [key for (key,) in rows]

    def _rows(self, query: str, *values: object) -> list[Row]:
        with self.transaction() as connection:
            return connection.execute(query, values).fetchall()


def require_plan(run: int, alternative: int, plans: int) -> None:
    """Raises NotKept unless a run with so many plans has this one."""
    if not 0 <= alternative < plans:
        lacking = f"alternative {alternative}" if plans else "plan"
        raise NotKept(f"run {run}", f"it has no {lacking}. Name another.")


def delete_runs(connection: Connection, runs: Iterable[int]) -> None:
    """Deletes runs, and the files that nothing uses any more."""
    for run in runs:
        connection.execute("DELETE FROM plans WHERE run = ?", [run])
        cases = connection.execute("DELETE FROM runs WHERE id = ? RETURNING incidents", [run])
        connection.executemany("DELETE FROM incidents WHERE id = ?", cases.fetchall())
    files.drop_unused(connection)


def _entry(row: Row) -> RunEntry:
    labels = json.loads(row["parcels"])
    file_names = {flag: [label["name"] for label in labels[flag]] for flag in labels}
    return RunEntry(
        **{
            name: row[name]
            for name in ("id", "submitted", "name", "domain", "status", "cost", "error")
        },
        currency=read_summary(row["outcome"])["currency"] if row["outcome"] else "",
        instance=row["network"],
        incidents=json.loads(row["flags"]) | file_names,
        settings=json.loads(row["settings"]),
    )


def _real(cost: float | None) -> float | None:
    """SQLite takes no integer of over 64 bits. A run's summary has its exact cost."""
    return None if cost is None else float(cost)


def timestamp() -> str:
    return datetime.now(UTC).isoformat(timespec="seconds")
