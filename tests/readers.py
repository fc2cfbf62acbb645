"""Every reader of users' files, with sound files to mutate. `tools/fuzz` uses them too.

A reader takes a folder of files. It may raise InputError, and nothing else.
"""

import datetime
import json
import shutil
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import recovery
from domains.air.formats.generated import generate as generate_airline
from domains.rail.formats.gtfs.importer import import_feed
from domains.rail.formats.gtfs.routes import Selection
from recovery.scoring.best_known import read_published
from recovery.scoring.contest_file import read_contest_file
from recovery.text.layout import readable_json
from tests import feeds, little_line, typhoons
from tests.brute_force import junction
from tests.domains.rail.formats import test_ras, test_station
from tests.domains.rail.problem.test_timetable_operations import CASES, detouring
from tests.lines import EXAMPLES, example

PARTING = b"\n=====\n"
"""Between the files of one input."""


class Reader(NamedTuple):
    files: Callable[[], dict[str, bytes]]
    read: Callable[[Path], object]

    def run(self, names, content, folder):
        for name, part in zip(names, content.split(PARTING), strict=False):
            (folder / name).parent.mkdir(exist_ok=True)
            (folder / name).write_bytes(part)
        try:
            self.read(folder)
        except recovery.InputError as error:
            assert error.where and error.problem
            return False
        finally:
            for member in folder.iterdir():
                shutil.rmtree(member) if member.is_dir() else member.unlink()
        return True


def _json(data):
    return readable_json(data).encode()


def _rich_timetable():
    data, detour = example("valley-line"), detouring(100)["trains"][0]["detours"][0]
    first, second = (train["calls"] for train in data["trains"][:2])
    way = {"station": first[1]["station"], "min_run": "5min", "track": first[1].get("track")}
    data["trains"][0] |= {
        "max_early": "1min",
        "detours": [detour | {"from": first[0]["station"], "calls": [way]}],
    }
    data["stations"][0] |= {"capacity": 3, "soft_capacity": 2, "capacity_cost": 5}
    ends = [
        {"train": t["name"], "station": c[0]["station"], "event": "departure"}
        for t, c in zip(data["trains"], (first, second), strict=False)
    ]
    return data | {"dependencies": [{"from": ends[0], "to": ends[1], "break_cost": 1}]}


def _timetable_files():
    small = CASES["split in the past"][0]
    return {
        "instance": _json(small),
        "plan": _json(recovery.read(small).as_planned()),
        "flags": b"delay whole@A=1min,visit=1\nclose A..C,8:00-9,tracks=1\nbreakdown rear@B..C=1h",
    }


def _judge(folder):
    instance = recovery.read(folder / "instance", incidents=_flags(folder))
    assert instance.graph
    if not recovery.check(instance, folder / "plan").violations:
        instance.sketch(folder / "plan")


def _flags(folder):
    path = folder / "flags"
    lines = path.read_text(errors="replace").split("\n") if path.exists() else []
    pairs = (line.partition(" ") for line in lines)
    return {flag: text for flag, _, text in pairs if flag != "realtime"}


def _table_files():
    files = recovery.read(_rich_timetable()).converted("csv", Path())
    return {path.name: content for path, content in files.items()}


def _read_tables(folder):
    instance = recovery.read(folder)
    assert instance.graph and instance.converted("csv", folder)


def _junction_files():
    data = junction.random_instance(9)
    used = {name for train in data["trains"] for name in train["routes"]}
    data["routes"] = [route for route in data["routes"] if route["name"] in used]
    data["blocks"] = [
        b for b in data["blocks"] if any(b["name"] in r["blocks"] for r in data["routes"])
    ]
    return {"instance": _json(data), "plan": _json(recovery.solve(data, method="right-shift").plan)}


def _displib_files():
    data = example("displib-loop")
    return {
        "instance": json.dumps(data).encode(),
        "plan": _json(recovery.solve(data, method="right-shift").plan),
    }


def _ras_files():
    trains = test_ras.TRAIN.format("A1", 0, 5, "EAST") + test_ras.TRAIN.format("E1", 5, 0, "WEST")
    moves = "".join(
        f"<movement arc='({a},{b})' entry='{t}' exit='{u}'/>"
        for a, b, t, u in [(0, 1, 0, 600), (1, 4, 600, 720), (4, 5, 720, 1320)]
    )
    first = f"<train id='A1'><movements>{moves}<destination entry='1320'/></movements></train>"
    plan = f"<solution><trains>{first}<train id='E1'><movements/></train></trains></solution>"
    return {"instance": (test_ras.LINE + trains).encode(), "plan": plan.encode()}


def _station_files():
    return {"instance": test_station.TWO_TRAINS.encode(), "plan": _json(test_station.plan())}


def _elizabeth_files():
    with TemporaryDirectory() as root:
        folder = little_line.write(Path(root), STATION_EXTENDED_DWELL=("MID", 0, 30000, 20))
        plan = recovery.read(folder).contents(little_line.planned())
        return {
            **{f"monday/{path.name}": path.read_bytes() for path in sorted(folder.iterdir())},
            **{f"line/{p.name}": p.read_bytes() for p in sorted(Path(root).glob("line/*"))},
            **dict(zip(("plan/SCHEDULE.csv", "plan/ROLLING_STOCK_DUTY.csv"), plan, strict=True)),
        }


def _judge_elizabeth(folder):
    if (folder / "line").exists():
        (folder / "line").rename(folder / "monday" / "line")
    instance = recovery.read(folder / "monday")
    assert instance.graph
    if not recovery.check(instance, folder / "plan").violations:
        instance.explain(instance.plan_data(folder / "plan"))


def _feed_files():
    tables = feeds.TABLES | {
        "frequencies": "trip_id,start_time,end_time,headway_secs\nt3,10:00:00,11:00:00,1800",
        "transfers": "from_stop_id,to_stop_id,transfer_type,min_transfer_time\nb,b,1,120",
    }
    stops = [
        {"stopSequence": 2, "arrival": {"delay": 60}},
        {"stopId": "b2", "scheduleRelationship": "SKIPPED"},
    ]
    update = {"id": "1", "tripUpdate": {"trip": {"tripId": "t2"}, "stopTimeUpdate": stops}}
    header = {"gtfsRealtimeVersion": "2.0", "timestamp": 1678174200}
    return {
        **{f"feed/{name}.txt": text.encode() for name, text in tables.items()},
        "line": b"from,to,tracks,platforms,headway\nAlder,Brook,2,,1min\nBrook,,,3,",
        "live": _json({"header": header, "entity": [update]}),
    }


def _read_feed(folder):
    found = import_feed(folder / "feed", Selection(datetime.date(2023, 3, 7)), folder / "line")
    try:
        instance = recovery.read(found.timetable)
    except recovery.InputError as error:
        raise AssertionError("An import must give a sound timetable.") from error
    assert recovery.check(instance, instance.as_planned()).cost == 0
    live = recovery.read(found.timetable, incidents={"realtime": folder / "live"})
    live.exporter("trip-updates", folder / "out")(live.as_planned())


def _contest_files():
    contest = (
        b'title = "Cup"\nseeds = [0, 1]\n[[sets]]\nname = "s"\npaths = "a"\nmemory_limit = "4 GB"'
    )
    return {"costs": b"sep=;\nname;team;cost\na;X;12,5\n'=b;Y;inf", "contest": contest}


def _read_contest(folder):
    with suppress(recovery.InputError):
        read_contest_file(folder / "contest")
    read_published(folder / "costs")


def _air_files(instance, flags):
    plan = recovery.solve(instance, method="right-shift").plan
    files = {f"instance/{name}": text for name, text in instance.items()}
    files |= {f"plan/{name}": text for name, text in plan.items()}
    return {name: text.encode() for name, text in (files | {"flags": flags}).items()}


def _roadef_files():
    instance = generate_airline(0, aircraft=3, airports=3, round_trips=2, crews=0)
    return _air_files(instance, f"cancel {instance['rotations.csv'].split()[0]}")


def _airline_files():
    paths = sorted((EXAMPLES.parent / "air" / "own-schedule").glob("*.csv"))
    instance = {path.name: path.read_text() for path in paths}
    return _air_files(
        instance, "delay XQ101=5min\nground X-RCA,22:00-23:00\ncapacity H01,departures=9"
    )


def _airline_json_files():
    instance = recovery.read(
        EXAMPLES.parent / "air" / "own-schedule", incidents={"actual": "XQ115=07:40"}
    )
    return {"day.json": instance.converted("json", Path("day.json"))[Path("day.json")]}


def _read_airline_json(folder):
    recovery.solve(folder / "day.json", method="right-shift")


def _judge_air(folder):
    recovery.check(recovery.read(folder / "instance", incidents=_flags(folder)), folder / "plan")


def _xiamen_files():
    changes = {2: {"cancelled": 1, "rebooks": "4:50&5:30"}, 3: {"cancelled": 1}}
    return {"plan.csv": typhoons.plan_text(typhoons.STRAIGHT | changes).encode()}


@cache
def _xiamen_instance():
    with TemporaryDirectory() as folder:
        path = Path(folder) / "day.xlsx"
        return recovery.read(typhoons.write_workbook(path, typhoon=typhoons.TYPHOON))


def _judge_xiamen(folder):
    instance = _xiamen_instance()
    recovery.check(instance, folder / "plan.csv")
    instance.decode(folder / "plan.csv")


READERS = {
    "timetable": Reader(_timetable_files, _judge),
    "tables": Reader(_table_files, _read_tables),
    "junction": Reader(_junction_files, _judge),
    "displib": Reader(_displib_files, _judge),
    "ras": Reader(_ras_files, _judge),
    "station": Reader(_station_files, _judge),
    "elizabeth": Reader(_elizabeth_files, _judge_elizabeth),
    "gtfs": Reader(_feed_files, _read_feed),
    "contest": Reader(_contest_files, _read_contest),
    "roadef": Reader(_roadef_files, _judge_air),
    "xiamen": Reader(_xiamen_files, _judge_xiamen),
    "airline": Reader(_airline_files, _judge_air),
    "airline-json": Reader(_airline_json_files, _read_airline_json),
}
