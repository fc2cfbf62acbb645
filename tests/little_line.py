"""An invented line in the tables of the Elizabeth line's contest.

WEST - PADTLL - MID - WCHAPXR - EAST, and a single track on to SDG. A run needs 60 s and 15 s for
each stop at its ends, and is planned at 120 s. Stops are planned at 30 s. The headway is 90 s, but
120 s for a train that passes a link's end behind one that stops there. Gaps of 300 s are free.
"""

import csv
from itertools import pairwise, product

WAY = ["WEST", "PADTLL", "MID", "WCHAPXR", "EAST"]
VALUES = {"WEST": 15, "PADTLL": 20, "MID": 10, "WCHAPXR": 30, "EAST": 15}
NOW = 28800
ACTIVITIES = ("PASS", "STOP")
NODES = [
    ("WEST", "1,2", "1,2", "", "3"),
    ("PADTLL", "1", "2", "", ""),
    ("MID", "1,3", "2,4", "1", ""),
    ("WCHAPXR", "1", "2", "", ""),
    ("EAST", "1,2,3", "1,2,3", "3", ""),
    ("SDG", "1,2", "1,2", "", ""),
]
LINKS = [
    *((a, b, "EB") for a, b in pairwise(WAY)),
    *((b, a, "WB") for a, b in pairwise(WAY)),
    *(("EAST", "SDG", "BOTH"), ("SDG", "EAST", "BOTH")),
]
DUTIES = {"A": ["E1", "W1"], "B": ["E2", "W2"], "C": ["X1", "X2"]}
PERIOD = "START_TIME_SECONDS,END_TIME_SECONDS"
FORECASTS = {
    "LATE_DEPARTURE": "TRAIN_COURSE_ID,DEPARTURE_DELAY_SECONDS",
    "TRAIN_EXTENDED_DWELL": "TRAIN_COURSE_ID,NODE,EXTENDED_RUN_TIME_SECONDS",
    "STATION_EXTENDED_DWELL": f"NODE,{PERIOD},EXTENDED_DWELL_TIME_SECONDS",
    "EXTENDED_RUN_TIME": f"LINK_START_NODE,LINK_END_NODE,{PERIOD},EXTENDED_RUN_TIME_SECONDS",
}


def calls(nodes, leaves, tracks):
    """Each is [node, arrival, departure, track, stops]."""
    made = [
        [node, leaves + 150 * n - 30, leaves + 150 * n, track, True]
        for n, (node, track) in enumerate(zip(nodes, tracks, strict=True))
    ]
    made[0][1], made[-1][2] = made[0][2], made[-1][1]
    return made


def planned():
    """The timetable as a plan. E1 leaves WEST at the present, and reaches EAST at 29370."""
    courses = {
        "E1": calls(WAY, NOW, "11111"),
        "E2": calls(WAY, NOW + 300, "21112"),
        "W1": calls(WAY[::-1], NOW + 1200, "12221"),
        "W2": calls(WAY[::-1], NOW + 1500, "22222"),
        "X1": calls(["SDG", "EAST"], NOW + 2400, "13"),
        "X2": calls(["EAST", "SDG"], NOW + 3000, "31"),
    }
    return {"courses": courses, "duties": {name: [*own] for name, own in DUTIES.items()}}


def line_tables():
    courses, links = planned()["courses"], [link[:2] for link in LINKS]
    ends = "LINK_START_NODE,LINK_END_NODE"
    pairs = [f"{e}_ACTIVITY_TRAIN_{t}" for t in ("FRONT", "BEHIND") for e in ("START", "END")]
    return {
        "NODE": ("CODE,EB_TRACKS,WB_TRACKS,ST_EB,ST_WB", NODES),
        "LINK": ("START_NODE,END_NODE,DIRECTION", LINKS),
        "MINIMUM_RUN_TIME": (
            f"{ends},START_ACTIVITY,END_ACTIVITY,MINIMUM_RUN_TIME_SECONDS",
            [
                (*link, *own, 60 + 15 * own.count("STOP"))
                for link, own in product(links, product(ACTIVITIES, repeat=2))
            ],
        ),
        "HEADWAY": (
            f"{ends},{','.join(pairs)},MINIMUM_HEADWAY_SECONDS",
            [
                (*link, *own, 120 if own[1::2] == ("STOP", "PASS") else 90)
                for link, own in product(links, product(ACTIVITIES, repeat=4))
            ],
        ),
        "TRAIN_HEADER": (
            "TRAIN_COURSE_ID,DIRECTION,CATEGORY",
            [
                (name, "EB" if name in ("E1", "E2", "X2") else "WB", "EE" if "X" in name else "OO")
                for name in courses
            ],
        ),
        "TRAIN_SCHEDULE": (
            "TRAIN_COURSE_ID,SEQ,NODE,ARRIVAL_SECONDS,DEPARTURE_SECONDS,Track,Activity",
            [
                (name, n, *call[:4], "STOP")
                for name, own in courses.items()
                for n, call in enumerate(own, 1)
            ],
        ),
        "ROLLING_STOCK_DUTY": (
            "DUTY_ID,SEQ,START_NODE,EVENT_TYPE,TRAIN_COURSE_ID",
            [
                (duty, n, courses[name][0][0], "TRAIN", name)
                for duty, names in DUTIES.items()
                for n, name in enumerate(names, 1)
            ]
            + [("RES", 1, "SDG", "RESERVE", "")],
        ),
        "BASE_STATION_VALUE": (
            "NODE,DIRECTION,START_TIMEBAND_SECONDS,END_TIMEBAND_SECONDS,BSV",
            [(node, way, 0, 86400, VALUES[node]) for node, way in product(WAY, ("EB", "WB"))],
        ),
        "PADTLL_WCHAPXR_TARGET_FREQUENCY": (
            f"{PERIOD},THRESHOLD_HEADWAY_SECONDS",
            [(0, 86400, 300)],
        ),
    }


def write(root, realized=(("E1", 1, "WEST", "", NOW, "1"),), **forecasts):
    """Writes the line and an incident, and returns that one's folder. A forecast is a row."""
    heading = "TRAIN_COURSE_ID,SEQ,NODE,ARRIVAL_SECONDS,DEPARTURE_SECONDS,TRACK"
    incident = {name: (FORECASTS[name], [row]) for name, row in forecasts.items()}
    incident["REALIZED_SCHEDULE"] = heading, realized
    for folder, tables in ("line", line_tables()), ("incidents/monday", incident):
        (root / folder).mkdir(parents=True)
        for name, (columns, rows) in tables.items():
            with (root / folder / f"{name}.csv").open("w", newline="") as file:
                csv.writer(file).writerows([columns.split(","), *rows])
    return root / "incidents" / "monday"
