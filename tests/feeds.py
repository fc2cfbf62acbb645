"""A small generated GTFS feed: A, B, C and D lie 7 km apart on a line."""

import datetime

import recovery
from domains.rail.formats.gtfs.importer import import_feed
from domains.rail.formats.gtfs.routes import Selection

TUESDAY = datetime.date(2023, 3, 7)
TABLES = {
    "agency": "agency_id,agency_name,agency_timezone\nR,Rails,Europe/Warsaw",
    "routes": """route_id,agency_id,route_short_name,route_type
r,R,Red,2
x,R,Express,102
b,R,Bus,3""",
    "stops": """stop_id,stop_name,stop_lat,stop_lon,parent_station,platform_code
a,Alder,52.0,21.0,,
b,Brook,52.0,21.1,,
b1,Brook 1,52.0,21.1,b,1a
b2,Brook 2,52.0,21.1,b,2
c,Cedar,52.0,21.2,,
d,Dale,52.0,21.3,,""",
    "calendar": """\
service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date
week,1,1,1,1,1,0,0,20230301,20230331""",
    "calendar_dates": "service_id,date,exception_type\nweek,20230308,2\nweek,20230326,1",
    "trips": """route_id,service_id,trip_id,trip_short_name,direction_id,block_id
r,week,t1,101,0,unit
r,week,t2,102,1,unit
x,week,t3,X1,0,
b,week,t4,B1,0,""",
    "stop_times": """trip_id,arrival_time,departure_time,stop_id,stop_sequence
t1,8:00:00,8:00:00,a,1
t1,8:10:00,8:11:00,b1,2
t1,,,c,5
t1,8:31:00,8:31:00,d,9
t2,08:40:00,08:40:00,d,1
t2,08:50:00,08:50:00,c,2
t2,09:00:00,09:01:00,b2,3
t2,09:10:00,09:10:00,a,4
t3,23:50:00,23:50:00,a,1
t3,24:08:00,24:08:00,d,2
t4,08:00:00,08:00:00,a,1
t4,08:30:00,08:30:00,d,2""",
}


def write_feed(folder, *changes, **tables):
    """Each change is a table, a text in it, and what replaces that."""
    tables = TABLES | tables
    for name, old, new in changes:
        assert old in tables[name]
        tables[name] = tables[name].replace(old, new)
    folder.mkdir(exist_ok=True, parents=True)
    for name, text in tables.items():
        (folder / f"{name}.txt").write_text(text + "\n")
    return folder


PLACES = """stop_id,stop_name,stop_lat,stop_lon,parent_station,platform_code,stop_code
A,Alder,52.0,21.0,,,ALD
B,Brook,52.0,21.1,,,
B1,Brook 1,52.0,21.1,B,1,
B2,Brook 2,52.0,21.1,B,2,
C,Cedar,52.0,21.2,,,
D,Dale,52.0,21.3,,,
E,Elm,52.07,21.2,,,"""


def trip_tables(**trips):
    """The tables of trips such as "A 8:00, B 8:10 8:11, C 8:20". Elm lies on a branch from Cedar.

    A trip whose name begins with m is a metro's.
    """
    times = ["trip_id,stop_sequence,stop_id,arrival_time,departure_time"]
    for name, way in trips.items():
        for number, (stop, *own) in enumerate(map(str.split, way.split(", ")), 1):
            times.append(f"{name},{number},{stop},{own[0]},{own[-1]}")
    listed = (f"{'m' if name[0] == 'm' else 'r'},week,{name}," for name in trips)
    return {
        "stops": PLACES,
        "routes": "route_id,route_type\nr,2\nm,1",
        "trips": "\n".join(["route_id,service_id,trip_id,block_id", *listed]),
        "stop_times": "\n".join(times),
    }


def importing(folder):
    """A function that writes a feed, imports it, and has the checker find that it costs nothing."""

    def run(*changes, line=None, date=TUESDAY, selection=None, **tables):
        feed, table = write_feed(folder / "feed", *changes, **tables), folder / "line.csv"
        table.write_text(line or "")
        found = import_feed(feed, Selection(date, **selection or {}), line and table)
        instance = recovery.read(found.timetable)
        assert recovery.check(instance, instance.as_planned()).cost == 0
        return found

    return run


def way(timetable, name):
    (train,) = (train for train in timetable["trains"] if train["name"] == name)
    keys = "station", "arrival", "departure", "pass"
    return ", ".join(" ".join(call[key] for key in keys if key in call) for call in train["calls"])


def names(found):
    return [train["name"] for train in found.timetable["trains"]]


def recovered(found, **incidents):
    """The plan for these incidents."""
    instance = recovery.read(found.timetable, incidents=incidents)
    return recovery.solve(instance, iterations=500, workers=1).plan
