"""One small plan with every kind of change, worked out by hand."""

import csv
import io

import pytest

import recovery
from tests.airlines import TODAY, aircraft, airline, plan

FILES = airline(
    "1 AAA BBB 08:00 09:00 a",
    "2 BBB CCC 11:00 12:00 a",
    "3 AAA BBB 12:00 13:00 b",
    "4 AAA BBB 14:00 15:30 c",
    "5 DDD AAA 09:00 10:00 d",
    "6 DDD AAA 12:00 13:00 e",
    fleet=[aircraft("b", "AAA", cost=1500, seats="0/5/20")],
    itineraries=[
        "A 100 2 1:E 2:E",
        "A 100 3 2:E",
        "A 200 5 3:B",
        "R 100 7 4:E",
        "A 100 4 5:E",
        "A 100 9 6:E",
    ],
    positions=["CCC M1 2/5/20 1", "AAA M1 2/5/20 2"],
    alt_flights=[f"5 {TODAY} 20"],
)
PLAN = plan(
    FILES,
    "2 cancelled",
    "3 AAA BBB 12:10 13:10 c",
    "4 b",
    "5 DDD AAA 09:20 10:20 d",
    "20000 BBB DDD 16:00 17:00 a",
    lines=[
        "2 A 100 3 cancelled",
        "1 A 100 2 1:E cancelled",
        "3 A 200 4 3:B",
        "3 A 200 1 4:E",
        "4 R 100 7 4:E",
        "5 A 100 4 5:E",
        "6 A 100 9 6:E",
    ],
)


@pytest.fixture(scope="module")
def instance():
    return recovery.read(FILES)


@pytest.fixture(scope="module")
def annotated(instance):
    return instance.annotate(PLAN, instance.check(PLAN))


def test_flights_passengers_and_aircraft_are_counted(annotated):
    assert annotated.counts == {
        # 1, 4 and 6 are on time; 3 and 4 exchange their aircraft.
        "flights": {"on_time": 3, "delayed": 2, "cancelled": 1, "swapped": 2, "created": 1},
        "imposed_by_disruption": {"delayed": 1, "cancelled": 0},
        "passengers": {
            **{"on_time": 7 + 9, "late": 5 + 4, "stranded": 2, "cancelled": 3},
            **{"rebooked": 1, "downgraded": 1},
            "compensated": 2 + 3,
        },
        "aircraft": {"in_position": 2, "out_of_position": 1},
    }


def test_each_change_has_its_own_cost_and_they_add_up(instance, annotated):
    costs = {(change.kind, change.who): change.cost for change in annotated.changes}

    assert costs == {
        ("delayed_flight", "5"): 0,
        ("cancelled_flight", "2"): -1000,
        ("delayed_flight", "3"): 0,
        ("swapped_flight", "3"): 1000 - 1500,
        ("swapped_flight", "4"): 2 * (1500 - 1000),
        ("created_flight", "20000"): 1000,
        ("cancelled_passengers", "3 of itinerary 2"): 3 * (100 + 250 + 250),
        ("stranded_passengers", "2 of itinerary 1"): 2 * (100 + 400 + 750),
        ("late_passengers", "4 of itinerary 3"): 4 * 10 * 0.8,
        # 150 minutes late, a meal, and economy instead of business.
        ("rebooked_passengers", "1 of itinerary 3"): 150 * 0.8 + 15 + 150,
        ("late_passengers", "4 of itinerary 5"): 4 * 20 * 0.05,
        ("end_position", "1 aircraft"): 20_000,
    }
    assert sum(costs.values()) == instance.check(PLAN).cost


def test_the_tables_say_what_happens_to_each_flight_and_party(instance):
    *_, flights, parties = (
        [",".join(row) for row in csv.reader(io.StringIO(table.decode()))]
        for table in instance.contents(PLAN)
    )

    assert [row.replace(f"{TODAY} ", "").replace(f"{TODAY},", "") for row in flights[1:]] == [
        "5,DDD,AAA,delayed,yes,09:00,09:20,10:00,10:20,20,d,d,0.0,AAA,M1,M1,4,",
        "2,BBB,CCC,cancelled,no,11:00,,12:00,,,a,,-1000.0,CCC,M1,,,",
        "3,AAA,BBB,delayed and swapped,no,12:00,12:10,13:00,13:10,10,b,c,-500.0,BBB,M1,M1,4,",
        "4,AAA,BBB,swapped,no,14:00,14:00,15:30,15:30,0,c,b,1000.0,BBB,M1,M1,8,",
        "20000,BBB,DDD,created,no,,16:00,,17:00,,,a,1000.0,,,M1,0,",
    ]
    assert [row.replace(f"{TODAY} ", "") for row in parties[1:]] == [
        "2,3,BBB,CCC,cancelled,2 E,,12:00,,,,1800.0,,750.0",
        "1,2,AAA,CCC,stranded,1 E + 2 E,1 E,12:00,,,BBB,2500.0,,800.0",
        "3,4,AAA,BBB,late,3 B,3 B,13:00,13:10,10,,32.0,,",
        "3,1,AAA,BBB,rebooked and late and downgraded,3 B,4 E,13:00,15:30,150,,285.0,,",
        "5,4,DDD,AAA,late,5 E,5 E,10:00,10:20,20,,4.0,,",
    ]
