import lzma

import pytest

from checkers.elizabeth import read_incident, read_plan
from recovery import InputError
from tests.little_line import NOW, write

INCIDENT = "incidents/monday"
FAULTS = [
    ("line/LINK", "WEST,PADTLL,EB", "WEST,PADTL,EB", 'line 2, field "end_node"', '"PADTLL"?'),
    ("line/LINK", "MID,WCHAPXR,EB", "PADTLL,MID,EB", "line 4", "an earlier row"),
    ("line/NODE", "ST_EB", "TURNS", "line 1", 'lacks "st_eb"'),
    ("line/HEADWAY", "WEST,PADTLL,PASS,PASS,PASS,PASS,90\n", "", "HEADWAY.csv", "no row for WEST"),
    ("line/MINIMUM_RUN_TIME", "PASS,PASS,60", "PASS,PASS,1 min", "line 2", "not a whole number"),
    ("line/TRAIN_SCHEDULE", "E1,2,PADTLL", "E1,2,MID", "line 3", "no link from WEST to MID"),
    ("line/TRAIN_SCHEDULE", "28920,28950", "28920,50", "line 3", "go backwards"),
    ("line/TRAIN_HEADER", "E1,EB,OO", "E1,EB,XX", 'field "category"', '"XX" is not known'),
    ("line/ROLLING_STOCK_DUTY", "A,2,EAST,TRAIN,W1\n", "", "line", "has the course W1"),
    (f"{INCIDENT}/LATE_DEPARTURE", "E2", "E22", "line 2", 'Did you mean "E2"?'),
    (f"{INCIDENT}/LATE_DEPARTURE", "60", "-60", "line 2", "not a whole number"),
    (f"{INCIDENT}/REALIZED_SCHEDULE", ",1\n", ",1\nE1,2,MID,,,\n", "line 3", "on to PADTLL"),
    (f"{INCIDENT}/REALIZED_SCHEDULE", ",1\n", ",1\nE1,2,PADTLL,9,,\n", "line 3", "backwards"),
    (f"{INCIDENT}/REALIZED_SCHEDULE", "DEPARTURE_", "", "REALIZED", '"departure_seconds"'),
]


@pytest.mark.parametrize(("table", "old", "new", "where", "problem"), FAULTS)
def test_a_fault_is_located(table, old, new, where, problem, tmp_path):
    folder, path = write(tmp_path, LATE_DEPARTURE=("E2", 60)), tmp_path / f"{table}.csv"
    path.write_text(path.read_text().replace(old, new, 1))

    with pytest.raises(InputError) as raised:
        read_incident(folder)

    assert where in raised.value.where
    assert problem in raised.value.problem


def test_a_misnamed_forecast_is_not_dropped_in_silence(tmp_path):
    folder = write(tmp_path, LATE_DEPARTURE=("E2", 60))
    (folder / "LATE_DEPARTURE.csv").rename(folder / "LATE_DEPARTURES.csv")

    assert read_incident(folder).ignored == ['the table "late_departures"']


def test_the_line_must_be_found(tmp_path):
    folder = write(tmp_path).rename(tmp_path / "monday")
    with pytest.raises(InputError, match='no folder "line"'):
        read_incident(folder)


def test_two_header_rows_compression_and_an_unknown_course(tmp_path):
    folder = write(tmp_path)
    (folder / "REALIZED_SCHEDULE.csv").unlink()
    text = f"""TRAIN,,,ARRIVAL,ARRIVAL,DEPARTURE,DEPARTURE,,
COURSE_ID,SEQ,NODE,SECONDS,HHMMSS,SECONDS,HHMMSS,Track,Activity
E1,1,WEST,{NOW - 60},07:59:00,{NOW + 1},08:00:01,2,
E1,2,PADTLL,,,,,,
Z9,1,WEST,1,00:00:01,2,00:00:02,,
"""
    (folder / "REALIZED_SCHEDULE.csv.xz").write_bytes(lzma.compress(text.encode()))

    incident = read_incident(folder)

    assert (incident.now, incident.realized) == (NOW, {"E1": {0: (NOW - 60, NOW + 1, "2")}})
    assert '"Z9"' in incident.notes[0]


@pytest.mark.parametrize(
    "plan",
    [
        {},
        {"courses": {"E1": [["WEST", 1, 1, "1"]]}, "duties": {}},
        {"courses": {}, "duties": {"A": 1}},
    ],
)
def test_a_malformed_plan(plan):
    with pytest.raises(InputError, match="plan"):
        read_plan(plan)
