"""A shift: one instance as a controller works it, with what is in force, its runs and its issue."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from sqlite3 import Connection, Row
from typing import Any, NamedTuple, TypeVar

from recovery.jobs.bundle import FileBundle
from recovery.storage import files
from recovery.storage.cases import Case
from recovery.storage.database import Database
from recovery.storage.store import LARGEST_ID, Conflict, NotKept, delete_runs, timestamp


@dataclass(frozen=True)
class Shift:
    id: int
    opened: str
    title: str
    instance: str
    """The id of its network."""
    revision: int
    """Counts its changes."""
    last_news: int
    """The revision that last changed what a plan must keep to. An earlier run is out of date."""
    round: int
    """Only a run of this round can be issued: its orders are marked against the issued plan."""
    now: str | None
    issued: int | None
    """The run whose plan is issued."""
    follows: bool
    """Whether it takes the server's feed."""


@dataclass(frozen=True)
class ShiftRun:
    id: int
    submitted: str
    status: str
    cost: float | None
    revision: int
    round: int
    now: str | None
    is_by_feed: bool
    is_weighed: bool
    """Whether `kept_cost` has been worked out, as it is soon after a run by the feed."""
    kept_cost: float | None
    """The cost of keeping the issued orders with the new delays. None if they cannot be kept."""
    issued_at: str | None
    """The shift's present when the run was issued, or empty if it had none. None if it was not."""
    issued_alternative: int | None


Record = TypeVar("Record", Shift, ShiftRun)


class ImportSource(NamedTuple):
    """What a shift's network was imported from, so that it can be imported again."""

    data: FileBundle
    values: Mapping[str, str]
    tables: Mapping[str, FileBundle]
    remarks: Sequence[str] = ()
    """The importer's guesses and notes."""
    assumptions: str | None = None
    """The one among the `tables` that the user may correct."""


class Contents(NamedTuple):
    """What a change of a shift writes."""

    case: Case
    """The issued plan, and all the news since. It is exactly what a run solves."""
    now: str | None
    listing: Mapping[str, Any]


class Overtaken(Conflict):
    """The shift has changed since it was read."""


_SHIFTS = """
    SELECT shifts.id, opened, title, network AS instance, revision, last_news, round, now,
    shifts.issued, follows, incidents FROM shifts JOIN incidents ON incidents.id = incidents
"""
_RUNS = f"""
    SELECT {", ".join(field.name for field in fields(ShiftRun))}
    FROM shift_runs JOIN runs ON id = run WHERE shift = ?
"""


class Shifts:
    """Each change names the shift as it was read, and raises Overtaken if another came between."""

    def __init__(self, database: Database) -> None:
        self._transaction = database.transaction

    def open(self, title: str, contents: Contents, source: ImportSource | None) -> int:
        with self._transaction(writes=True) as connection:
            case, label = files.put_case(connection, contents.case), _put_source(connection, source)
            (key,) = connection.execute(
                "INSERT INTO shifts (opened, title, incidents, revision, last_news, round, now,"
                " source, listing) VALUES (?, ?, ?, 1, 1, 1, ?, ?, ?) RETURNING id",
                [timestamp(), title, case, contents.now, label, json.dumps(contents.listing)],
            ).fetchone()
        return int(key)

    def change(
        self, shift: Shift, contents: Contents, *, is_news: bool, ends_round: bool = False
    ) -> Shift:
        with self._transaction(writes=True) as connection:
            _write(connection, shift, contents, is_news=is_news)
            if ends_round:
                connection.execute("UPDATE shifts SET round = round + 1 WHERE id = ?", [shift.id])
            return _shift(_row(connection, shift.id))

    def issue(self, shift: Shift, contents: Contents, run: ShiftRun, alternative: int) -> None:
        """`contents` start from the run's plan. What that did not know is news again."""
        with self._transaction(writes=True) as connection:
            _write(connection, shift, contents, is_news=run.revision < shift.last_news)
            connection.execute(
                "UPDATE shifts SET issued = ?, round = round + 1 WHERE id = ?", [run.id, shift.id]
            )
            connection.execute(
                "UPDATE shift_runs SET issued_at = ?, issued_alternative = ? WHERE run = ?",
                [contents.now or "", alternative, run.id],
            )

    def import_again(self, shift: Shift, contents: Contents, source: ImportSource) -> None:
        """`contents` are on the new network, so no earlier run can be issued."""
        with self._transaction(writes=True) as connection:
            _write(connection, shift, contents, is_news=True)
            row = _put_source(connection, source), shift.id
            connection.execute("UPDATE shifts SET source = ?, round = round + 1 WHERE id = ?", row)

    def follow(self, shift: int, *, follows: bool) -> None:
        """Only one shift takes the feed at a time."""
        with self._transaction(writes=True) as connection:
            _row(connection, shift)
            connection.execute(
                "UPDATE shifts SET follows = (id = :id AND :follows) WHERE id = :id OR :follows",
                {"id": shift, "follows": follows},
            )

    def delete(self, shift: int) -> None:
        """Deletes a shift with its runs."""
        with self._transaction(writes=True) as connection:
            case = _row(connection, shift)["incidents"]
            runs = connection.execute(
                "DELETE FROM shift_runs WHERE shift = ? RETURNING run", [shift]
            ).fetchall()
            connection.execute("DELETE FROM shifts WHERE id = ?", [shift])
            connection.execute("DELETE FROM incidents WHERE id = ?", [case])
            delete_runs(connection, (run for (run,) in runs))

    def weigh(self, run: int, kept_cost: float | None) -> None:
        with self._transaction(writes=True) as connection:
            connection.execute(
                "UPDATE shift_runs SET is_weighed = 1, kept_cost = ? WHERE run = ?",
                [None if kept_cost is None else float(kept_cost), run],
            )

    def forget_feed_runs(self, shift: int, most: int) -> None:
        """Deletes the runs that the feed began and nobody issued, but for the `most` newest."""
        with self._transaction(writes=True) as connection:
            old = connection.execute(
                "SELECT run FROM shift_runs WHERE shift = ? AND is_by_feed AND issued_at IS NULL"
                " ORDER BY run DESC LIMIT -1 OFFSET ?",
                [shift, most],
            ).fetchall()
            delete_runs(connection, (run for (run,) in old))

    def all(self) -> list[Shift]:
        """The shifts, the newest first."""
        with self._transaction() as connection:
            return list(map(_shift, connection.execute(f"{_SHIFTS} ORDER BY shifts.id DESC")))

    def following(self) -> Shift | None:
        with self._transaction() as connection:
            return next(
                map(_shift, connection.execute(f"{_SHIFTS} WHERE follows").fetchall()), None
            )

    def get(self, shift: int) -> Shift:
        with self._transaction() as connection:
            return _shift(_row(connection, shift))

    def with_case(self, shift: int) -> tuple[Shift, Case]:
        with self._transaction() as connection:
            row = _row(connection, shift)
            return _shift(row), files.get_case(connection, row["incidents"])

    def listing(self, shift: int) -> dict[str, Any]:
        with self._transaction() as connection:
            listing: dict[str, Any] = _json_in(connection, shift, "listing")
        return listing

    def set_aside(self, shift: int) -> list[dict[str, Any]]:
        """That part of the `listing` alone, since a feed makes the rest long."""
        with self._transaction() as connection:
            part = "coalesce(json_extract(listing, '$.set_aside'), '[]')"
            entries: list[dict[str, Any]] = _json_in(connection, shift, part)
        return entries

    def of_runs(self, first: int, last: int) -> dict[int, int]:
        """The shift of each run from the `first` to the `last` that has one."""
        query = "SELECT run, shift FROM shift_runs WHERE run BETWEEN ? AND ?"
        with self._transaction() as connection:
            return {row["run"]: row["shift"] for row in connection.execute(query, [first, last])}

    def source(self, shift: int) -> ImportSource | None:
        with self._transaction() as connection:
            if (label := _json_in(connection, shift, "source")) is None:
                return None
            tables = {
                key: files.get_bundle(connection, own) for key, own in label["tables"].items()
            }
            data = files.get_bundle(connection, label["data"])
        return ImportSource(**label)._replace(data=data, tables=tables)

    def runs(self, shift: int) -> list[ShiftRun]:
        """A shift's runs, the newest first."""
        with self._transaction() as connection:
            rows = connection.execute(f"{_RUNS} ORDER BY run DESC", [shift])
            return [_record(ShiftRun, row) for row in rows]


def _write(connection: Connection, shift: Shift, contents: Contents, *, is_news: bool) -> None:
    if (row := _row(connection, shift.id))["revision"] != shift.revision:
        raise Overtaken(f"shift {shift.id}", "it keeps changing. Try again.")
    revision, case = shift.revision + 1, files.put_case(connection, contents.case)
    last_news = revision if is_news else shift.last_news
    connection.execute(
        "UPDATE shifts SET incidents = ?, revision = ?, last_news = ?, now = ?, listing = ?"
        " WHERE id = ?",
        [case, revision, last_news, contents.now, json.dumps(contents.listing), shift.id],
    )
    connection.execute("DELETE FROM incidents WHERE id = ?", [row["incidents"]])


def _row(connection: Connection, shift: int) -> Row:
    key = shift if 0 < shift <= LARGEST_ID else 0
    row: Row | None = connection.execute(f"{_SHIFTS} WHERE shifts.id = ?", [key]).fetchone()
    if row is None:
        raise NotKept(f"shift {shift}", "there is no such shift. See the list of shifts.")
    return row


def _shift(row: Row) -> Shift:
    return _record(Shift, row)


def _record(kind: type[Record], row: Row) -> Record:
    """SQLite gives a truth value as a number."""
    values: list[Any] = [bool(row[f.name]) if f.type is bool else row[f.name] for f in fields(kind)]
    return kind(*values)


def _json_in(connection: Connection, shift: int, column: str) -> Any:
    key = _row(connection, shift)["id"]
    (text,) = connection.execute(f"SELECT {column} FROM shifts WHERE id = ?", [key]).fetchone()
    return json.loads(text)


def _put_source(connection: Connection, source: ImportSource | None) -> str:
    if source is None:
        return json.dumps(None)
    tables = {key: files.put_bundle(connection, own) for key, own in source.tables.items()}
    label = {"data": files.put_bundle(connection, source.data), "tables": tables}
    return json.dumps(source._asdict() | label)
