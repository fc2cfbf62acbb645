"""With a real scheduler and worker processes, on loopback."""

import json
import signal
import socket
import subprocess
import sys
import uuid
from contextlib import suppress

import distributed
import psutil
import pytest

import recovery
from tests.contests import ENTRANT, processes_with, program, results, wait_until, write_problems
from tests.lines import command, recover

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


class Cluster:
    def __init__(self, folder):
        self.folder, self.processes = folder, []
        file = folder / "scheduler.json"
        self.scheduler = self.start("scheduler", "--port", "0", "--scheduler-file", file)
        wait_until(lambda: file.exists() and file.read_text().endswith("}"))
        self.address = json.loads(file.read_text())["address"]
        options = ["--nthreads", "1", "--no-nanny", "--local-directory", folder]
        self.workers = [self.start("worker", self.address, *options) for _ in range(2)]
        self.client = distributed.Client(self.address, set_as_default=False)
        self.client.wait_for_workers(2, timeout=120)

    def start(self, *arguments):
        words = [sys.executable, "-m", "dask", *map(str, arguments), *LOOPBACK]
        self.processes.append(psutil.Popen(words, cwd=self.folder, stderr=subprocess.DEVNULL))
        return self.processes[-1]

    def is_busy(self):
        return all(self.client.processing().values())

    def stop(self):
        with suppress(OSError):
            self.client.close(timeout=5)
        for process in self.processes:
            with suppress(psutil.Error):
                process.kill()
            process.wait()


@pytest.fixture
def cluster(tmp_path_factory):
    started = Cluster(tmp_path_factory.mktemp("cluster"))
    yield started
    started.stop()


@pytest.fixture
def folder(tmp_path):
    recover("examples", tmp_path, cwd=tmp_path)
    return tmp_path


def begin(*arguments, cwd):
    return subprocess.Popen(command(*arguments), cwd=cwd, stdout=subprocess.PIPE, text=True)


@pytest.mark.slow
def test_a_run_that_loses_a_worker_equals_the_local_run(cluster, folder):
    contest = ["score", "valley-line.json", "small-roadef", "--method", "search"]
    contest += ["--seed", "0-1", "--iterations", 3000]
    victim = cluster.workers[0]

    with begin(*contest, "-o", "far", "--scheduler", cluster.address, cwd=folder) as run:
        wait_until(lambda: any("--seed=" in str(p.cmdline()) for p in victim.children(True)))
        orphans = victim.children(recursive=True)
        victim.kill()
        run.communicate()
    recover(*contest, "-o", "near", "--jobs", 2, cwd=folder)

    assert run.returncode == 0
    assert not [p for p in orphans if p.is_running() and p.status() != psutil.STATUS_ZOMBIE]
    columns = ("instance", "seed", "status", "cost", "score", "plan")
    assert results(folder, *columns, output="far") == results(folder, *columns, output="near")
    assert len(set(results(folder, "cost", output="far"))) > 2  # the seeds matter
    plans = [
        {
            p.relative_to(folder / out): p.read_bytes()
            for p in (folder / out).glob("plans/**/*.*[nv]")
            if p.is_file()
        }
        for out in ("far", "near")
    ]
    assert plans[0] == plans[1] != {}


@pytest.mark.slow
def test_a_programs_files_travel_and_its_jobs_end_with_the_run(cluster, tmp_path):
    write_problems(tmp_path, "a")
    (tmp_path / "tool").mkdir()
    (tmp_path / "tool" / "run").write_text(f"#!{sys.executable}\n{ENTRANT}")
    (tmp_path / "tool" / "run").chmod(0o755)
    entrant = "command = ['tool/run', '20', '{instance}', '{output}']\nfiles = 'tool'"
    (tmp_path / "cup.toml").write_text(f"[[entrants]]\n{entrant}")
    token = uuid.uuid4().hex
    options = [*program("hang", token), "--time-limit", 500, "--scheduler", cluster.address]

    with begin("score", "cup.toml", "problems", "-o", "out", *options, cwd=tmp_path) as run:
        wait_until(lambda: processes_with(token) and list(tmp_path.glob("out/jobs/*.zip")))
        run.kill()

    wait_until(lambda: not processes_with(token), 60)
    recover("score", "cup.toml", "problems", "-o", "out", *options[2:], cwd=tmp_path)
    assert results(tmp_path, "entrant", "cost") == [("run", "20")]


@pytest.mark.slow
def test_a_portfolio_passes_its_plan_on_and_is_repeatable(cluster, folder):
    def solve(*arguments):
        done = recover(*arguments, "--scheduler", cluster.address, "--json", cwd=folder)
        return json.loads(done.stdout)

    air = ["air", "small-roadef", "--method", "search", "--iterations", 3000]
    first, again = solve(*air, "-o", "first"), solve(*air, "-o", "again")
    kept = solve(*air[:4], "--iterations", 0, "--start-from", "first")
    rail = solve("rail", "single-track.json", "--time-limit", 100)

    assert first["cost"] == recovery.check(folder / "small-roadef", folder / "first").cost
    assert first["cost"] == again["cost"] < first["first_plan_cost"]
    assert (first["stopped_by"], first["iterations"]) == ("iterations", 3000)
    assert kept["cost"] <= first["cost"]
    assert (rail["status"], rail["cost"], rail["lower_bound"]) == ("optimal", 3600, 3600)
    assert "gone: there is no such" in solve(*air, "--start-from", "gone")["error"]


@pytest.mark.slow
def test_an_interrupt_gets_the_plan_of_the_worker_that_is_left(cluster, folder):
    options = ["--method", "search", "--scheduler", cluster.address, "--json"]
    recover("rail", "valley-line.json", "--iterations", 100, *options, cwd=folder)  # warms them
    with begin("rail", "valley-line.json", "--time-limit", 500, *options, cwd=folder) as run:
        wait_until(cluster.is_busy)
        cluster.workers[0].kill()
        run.send_signal(signal.SIGINT)
        answer = json.load(run.stdout)

    assert (answer["status"], answer["stopped_by"], run.returncode) == ("feasible", "interrupt", 0)


@pytest.mark.slow
def test_a_scheduler_that_is_not_there_is_bad_input(folder):
    with socket.socket() as taken:
        taken.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{taken.getsockname()[1]}"
        done = recover("score", "single-track.json", "-o", "o", "--scheduler", address, cwd=folder)

    assert (done.returncode, "no Dask scheduler answers" in done.stderr) == (2, True)
