import json
import signal
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest

from recovery import InputError
from recovery.storage import views
from recovery.storage.database import Database
from recovery.storage.schema import MIGRATIONS
from recovery.storage.store import Store

VERSION_1 = Path(__file__).with_name("version-1.sql")
"""Generated data, as the first release kept it. It never changes, and every release opens it."""
ADD_REMARKS = ["ALTER TABLE runs ADD COLUMN remark TEXT", "UPDATE runs SET remark = 'run ' || id"]

WRITER = """
import os, signal, sys
from pathlib import Path
from recovery.storage import files
from recovery.storage.store import Store
from recovery.solving.settings import Settings

source, target, count, dies = sys.argv[1:]
old = Store(Path(source))
case, outcome, bundle = old.case(1), old.outcome(1), old.bundle(old.run(1).instance)
instance = old.read_network(case.network)
print(flush=True)
input()
store = Store(Path(target))
store.add_network(bundle, instance)
for _ in range(int(count)):
    store.finish_run(store.begin_run(case, Settings(seed=os.getpid())), outcome)
if dies:
    def put_and_die(connection, data, put=files.put_data):
        if data is outcome.plans[-1]:
            files.put(connection, os.urandom(8 << 20))  # beyond the cache, so it reaches the disk
            os.kill(os.getpid(), signal.SIGKILL)
        return put(connection, data)
    files.put_data = put_and_die
    store.finish_run(store.begin_run(case, Settings()), outcome)
"""


@pytest.fixture
def old(tmp_path):
    with closing(sqlite3.connect(tmp_path / "old.sqlite")) as connection:
        connection.executescript(VERSION_1.read_text())
    return tmp_path / "old.sqlite"


def ask(path, query):
    with closing(sqlite3.connect(path, isolation_level=None)) as connection:
        return connection.execute(query).fetchall()


def write_at_once(source, target, processes, count, dies=""):
    command = [sys.executable, "-c", WRITER, source, target, str(count), dies]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "bufsize": 0}
    writers = [subprocess.Popen(command, **pipes) for _ in range(processes)]
    for writer in writers:
        writer.stdout.readline()
    for writer in writers:
        writer.stdin.write(b"\n")
    for writer in writers:
        writer.communicate()
    return writers


def test_a_database_of_version_1_opens_and_the_checker_agrees_with_its_plans(old):
    with closing(Store(old)) as store:
        entries = store.runs(10)
        assert [(run.id, run.domain) for run in entries] == [(3, "air"), (2, "rail"), (1, "rail")]
        assert entries[2].cost == 990 + 990 + 1620
        assert store.case(2).start == store.plan(1)
        for run in entries:
            outcome = store.outcome(run.id)
            with store.reopened(run.id) as instance:
                verdicts = [instance.check(plan) for plan in outcome.plans]
            assert all(verdict.valid for verdict in verdicts)
            if instance.issued is None:  # or it was priced against the issued plan
                assert [verdict.cost for verdict in verdicts] == outcome.costs
            assert run.name in views.report(store, views.PlanId(run.id))


def test_deleting_a_run_of_version_1_leaves_the_one_that_started_from_it_whole(old):
    with closing(Store(old)) as store:
        before = [(store.case(run), store.outcome(run)) for run in (2, 3)]
        files = ask(old, "SELECT count(*) FROM files")
        store.delete_run(1)

        assert [(store.case(run.id), store.outcome(run.id)) for run in store.runs(9)] == before[
            ::-1
        ]
        assert all(store.read_network(network.id) for network in store.networks())
    assert ask(old, "SELECT count(*) FROM files") < files
    assert ask(old, "PRAGMA foreign_key_check") == []


def test_a_migrated_database_has_the_tables_of_a_new_one(old, tmp_path):
    for path in old, tmp_path / "new.sqlite":
        Store(path).close()
    tables = "SELECT name, sql FROM sqlite_master ORDER BY name"

    assert ask(old, tables) == ask(tmp_path / "new.sqlite", tables)
    assert ask(old, "PRAGMA journal_mode") == [("wal",)]


def test_migrations_run_in_order_and_once(old):
    later = [*MIGRATIONS, ADD_REMARKS, ["UPDATE runs SET remark = remark || '!'"]]
    for _ in range(2):
        Database(old, later).close()

    assert ask(old, "SELECT remark FROM runs") == [("run 1!",), ("run 2!",), ("run 3!",)]
    assert ask(old, "PRAGMA user_version") == [(len(later),)]


def test_a_migration_that_fails_undoes_those_before_it(old):
    before = old.read_bytes()
    with pytest.raises(InputError, match="no such table: nowhere"):
        Database(old, [*MIGRATIONS, ADD_REMARKS, ["DELETE FROM plans", "DELETE FROM nowhere"]])

    assert old.read_bytes() == before


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda path: ask(path, "PRAGMA user_version = 99"), "version 99.*Upgrade recover"),
        (lambda path: ask(path, "PRAGMA application_id = 0"), "not a database of recover's"),
        (lambda path: path.write_text(json.dumps([0] * 100)), "not a database of recover's"),
        (lambda path: path.write_text("x"), "not a database of recover's"),
        (lambda path: path.write_bytes(path.read_bytes()[:5000]), "cannot be used"),
    ],
)
def test_a_newer_foreign_or_damaged_file_is_refused_and_untouched(old, spoil, message):
    spoil(old)
    before = old.read_bytes()
    with pytest.raises(InputError, match=message):
        Store(old)

    assert old.read_bytes() == before
    assert list(old.parent.iterdir()) == [old]


def test_a_kill_in_mid_write_loses_no_finished_run_and_leaves_no_half(old, tmp_path):
    (writer,) = write_at_once(old, tmp_path / "new", 1, count=3, dies="yes")

    assert writer.returncode == -signal.SIGKILL
    assert (tmp_path / "new-wal").stat().st_size > 4 << 20
    with closing(Store(tmp_path / "new")) as store, closing(Store(old)) as source:
        assert [run.cost for run in store.runs(9)] == [None, 3600, 3600, 3600]
        assert store.run(4).status == "unfinished"
        assert all(store.outcome(run) == source.outcome(1) for run in (1, 2, 3))
    assert ask(tmp_path / "new", "SELECT * FROM plans WHERE run = 4") == []
    assert ask(tmp_path / "new", "PRAGMA integrity_check") == [("ok",)]


def test_two_processes_make_one_database_and_write_at_once(old, tmp_path):
    writers = write_at_once(old, tmp_path / "new", 2, count=40)

    assert [writer.returncode for writer in writers] == [0, 0]
    with closing(Store(tmp_path / "new")) as store:
        seeds = [run.settings["seed"] for run in store.runs(99) if run.cost == 3600]
        assert sorted(seeds) == sorted([writer.pid for writer in writers] * 40)
        assert len(store.networks()) == 1
    # The instance, the changes, the plan and its alternative are each stored once.
    assert ask(tmp_path / "new", "SELECT count(*) FROM files") == [(4,)]
