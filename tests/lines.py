"""Small timetables and a way to run the command, for tests whose answers are worked out by hand."""

import json
import subprocess
import sys
from importlib import resources
from itertools import pairwise
from pathlib import Path

from recovery.text.clock import format_clock

EXAMPLES = Path(str(resources.files("instances.rail")))


def example(name):
    return json.loads((EXAMPLES / f"{name}.json").read_text())


def line(*trains, stations="AB", section=None, **top):
    """Stations with two platforms, joined by single track. Trains keep 30 s apart."""
    return {
        "format": "recover-timetable",
        "version": 1,
        "stations": [{"name": name, "platforms": 2} for name in stations],
        "sections": [{"from": a, "to": b, **(section or {})} for a, b in pairwise(stations)],
        "trains": list(trains),
        **top,
    }


def train(name, way, platform="1", track="1", **keys):
    """`way` reads "A 08:00, B 08:10 08:12, C 08:20". One time on the way is a pass."""
    stops = [stop.split() for stop in way.split(",")]
    calls = []
    for number, (station, *times) in enumerate(stops):
        one = "departure" if number == 0 else "arrival" if number == len(stops) - 1 else "pass"
        names = [one] if len(times) == 1 else ["arrival", "departure"]
        call = {"station": station, **dict(zip(names, times, strict=True)), "platform": platform}
        calls.append(call | ({"track": track} if number else {}))
    return {"name": name, "calls": calls, **keys}


def metro(count, **keys):
    """A train every five minutes from 06:00, with two minutes to spare between any two."""

    def calls(start):
        return ", ".join(f"{at} {format_clock(start + 240 * n)}" for n, at in enumerate("ABCD"))

    trains = (train(f"T{n}", calls(6 * 3600 + 300 * n)) for n in range(count))
    return line(*trains, stations="ABCD", section={"tracks": "double", "headway": "3min"}, **keys)


def late(name, station, delay):
    return {"type": "late", "train": name, "station": station, "delay": delay}


def command(*arguments):
    return [sys.executable, "-m", "recovery", *map(str, arguments)]


def recover(*arguments, cwd):
    done = subprocess.run(command(*arguments), cwd=cwd, capture_output=True, text=True, timeout=600)
    assert "Traceback" not in done.stderr
    return done


def install(folder, entry_points):
    """Leaves what pip would, for a command that runs in this folder."""
    metadata = folder / "plugin-1.dist-info"
    metadata.mkdir()
    (metadata / "METADATA").write_text("Name: plugin\nVersion: 1\n")
    lines = ["[recovery.domains]", *(f"{name} = {at}" for name, at in entry_points.items())]
    (metadata / "entry_points.txt").write_text("\n".join(lines))
