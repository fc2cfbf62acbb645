"""Problems whose plans cost what a test wants, and a program that misbehaves on request."""

import csv
import json
import sys
import time

import psutil

from tests.lines import recover

ENTRANT = """
import json, os, subprocess, sys, time
act, instance, output, *more = sys.argv[1:]
print("Asked to", act, "for", os.path.basename(instance), *more, flush=True)

def write(cost):
    events = [{"time": t, "train": 0, "operation": o} for o, t in enumerate((0, cost))]
    with open(output, "w") as file:
        json.dump({"objective_value": 0, "events": events}, file)

def leave_a_daemon():
    sleeper = "import os, sys, time\\nif not os.fork(): os.setsid(); time.sleep(600)"
    subprocess.run([sys.executable, "-c", sleeper, more[0]])

if act.isdigit():
    write(int(act))
elif act == "count":
    with open(more[0], "a") as tally:
        print(os.path.basename(instance), file=tally)
    while "b.json" in instance and os.path.exists(more[0] + ".hold"):
        time.sleep(0.05)
    write(20)
elif act == "crash":
    write(10)
    sys.exit("Out of ideas")
elif act == "cheat":
    write(3)
elif act == "tamper":
    text = open(instance).read().replace('"min_duration": 10', '"min_duration": 1')
    open(instance, "w").write(text)
    write(1)
elif act == "babble":
    open(output, "w").write("[" * 100000)
    print("x" * 5000000, "the end")
elif act == "pipe":
    os.mkfifo(output)
elif act == "hang":
    write(10)
    leave_a_daemon()
    time.sleep(600)
elif act == "detach":
    leave_a_daemon()
    write(10)
elif act == "gorge":
    subprocess.run([sys.executable, "-c", "import time; x = b'x' * 400_000_000; time.sleep(600)"])
elif act == "boast":
    for claim in (40, "soon", 0):
        with open(more[0], "a") as progress:
            print(claim, file=progress)
        time.sleep(0.5)
    write(20)
"""


def write_problems(folder, *names):
    """One train that runs for 10 s or more. A plan costs the second at which it arrives."""
    train = [
        {"start_ub": 0, "min_duration": 10, "successors": [1]},
        {"min_duration": 0, "successors": []},
    ]
    cost = {"type": "op_delay", "train": 0, "operation": 1, "threshold": 0, "coeff": 1}
    (folder / "problems").mkdir(exist_ok=True)
    for name in names:
        problem = {"trains": [train], "objective": [cost]}
        (folder / "problems" / f"{name}.json").write_text(json.dumps(problem))
    (folder / "entrant.py").write_text(ENTRANT)


def write_plan(path, cost):
    events = [{"time": t, "train": 0, "operation": o} for o, t in enumerate((0, cost))]
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(json.dumps({"objective_value": cost, "events": events}))


def program(act, *more, name=None):
    words = f'"{sys.executable}" entrant.py {act} {{instance}} {{output}} {" ".join(more)}'
    return ["--program", f"{name or act}={words}"]


def score(folder, *options):
    return recover("score", "problems", "-o", "out", *options, cwd=folder)


def table(path):
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def results(folder, *columns, output="out"):
    rows = table(folder / output / "results.csv")
    return [tuple(row[column] for column in columns) for row in rows]


def processes_with(word):
    found = psutil.process_iter(["cmdline"])
    return [process for process in found if word in (process.info["cmdline"] or ())]


def wait_until(condition, seconds=300):
    """Long, since the kernels may have to be compiled first."""
    deadline = time.monotonic() + seconds
    while not (answer := condition()):
        assert time.monotonic() < deadline, "It never happened."
        time.sleep(0.02)
    return answer
