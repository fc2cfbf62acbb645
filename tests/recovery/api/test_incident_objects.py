"""An object says what its flag says, whatever the names have in them."""

import json
from datetime import UTC, date, datetime, time, timedelta
from zoneinfo import ZoneInfo

import polars
import pytest

import recovery
from domains import air, rail
from tests.feeds import TUESDAY, write_feed
from tests.lines import example, line, train

MIN = timedelta(minutes=1)
AIRLINE = air.DOMAIN.example_folder / "small-airline"
PARIS = ZoneInfo("Europe/Paris")
SECTION, SINGLE = ("Northgate", "Millford"), ("Brook", "Cedar Falls")
STOPS = [rail.Call("Brook", time(21)), ("Cedar Falls", time(21, 8))]

RAIL = {
    "R 102@Brook=5min,event=arrival": rail.Delay("R 102", "Brook", 5 * MIN, event="arrival"),
    "R 102@Cedar Falls..Brook=90s": rail.Breakdown("R 102", SINGLE[::-1], 1.5 * MIN),
    "Northgate..Millford,23:50-24:10,tracks=up": rail.Close(
        SECTION, time(23, 50), time(0, 10), tracks=["up"]
    ),
    "Northgate,-23:30,platforms=1+2": rail.Close(
        "Northgate", end=time(23, 30), platforms=["1", "2"]
    ),
    "Brook..Cedar Falls,24:00-,speed=30": rail.Slow(SINGLE, timedelta(days=1), speed=30),
    "Brook..Cedar Falls,23:00-,run=20min,every=10min,capacity=60": rail.Bus(
        SINGLE, time(23), run=20 * MIN, every=10 * MIN, capacity=60
    ),
    "S 21": rail.Cancel("S 21"),
    "R 102@Brook=4min; R 102@Brook=platform 1; R 102@Millford=skipped": rail.Forecast(
        "R 102",
        [rail.Expected("Brook", 4 * MIN, platform="1"), rail.Expected("Millford", "skipped")],
    ),
    "X@Brook=21:00; Cedar Falls=21:08": rail.AddTrain("X", STOPS),
    "S 21@Brook=21:00; Cedar Falls=21:08": rail.ReplaceTrain("S 21", STOPS),
    "R 101@Northgate=22:51:30": rail.Actual("R 101", "Northgate", time(22, 51, 30)),
    "R 102@Brook=23:40": rail.PinTime("R 102", "Brook", time(23, 40)),
    "R 102@Brook,platform=1": rail.PinPlatform("R 102", "Brook", "1"),
    "R 102@Northgate..Millford,track=up": rail.PinTrack("R 102", SECTION, "up"),
    "R 102@Northgate..Millford,before=R 104": rail.PinOrder("R 102", SECTION, "R 104"),
    "S 21,cancelled": rail.PinCancelled("S 21"),
    "S 21,runs": rail.PinRuns("S 21"),
    "R 102@Millford,stops": rail.PinStop("R 102", "Millford", "stops"),
    "R 103,formed-by=R 102": rail.PinFormedBy("R 103", "R 102"),
    "IC 12>S 21@Millford,min_time=4min": rail.Protect(
        "IC 12", "S 21", "Millford", min_time=4 * MIN
    ),
}
AIR = {
    "3=45min,extraordinary": air.Delay("3", 45 * MIN, extraordinary=True),
    "4": air.Cancel(air.Flight("4", date(2025, 3, 10), "H01")),
    "4=15:10-15:25": air.Slot(
        "4", time(15, 10, tzinfo=UTC), datetime(2025, 3, 10, 16, 25, tzinfo=PARIS)
    ),
    "3=S01,14:00": air.Divert("3", "S01", time(14)),
    "N180#1,14:00-16:00": air.Ground("N180#1", time(15, tzinfo=PARIS), time(16, tzinfo=UTC)),
    "N140#4": air.Defer("N140#4"),
    "S01,14:00-15:00,closed": air.Capacity("S01", time(14), time(15), closed=True),
    "S01,departures=0,arrivals=50%": air.Capacity("S01", departures=0, arrivals="50%"),
    "P1,12:00-": air.Sick("P1", datetime(2025, 3, 10, 12)),
    "P1=45min": air.LateCrew("P1", 45 * MIN),
    "P2=15:00": air.LateCrew("P2", until=time(15)),
    "P1,14:00": air.OutOfHours("P1", time(14)),
    "10=08:15,event=arrival": air.Actual("10", time(8, 15), event="arrival"),
    "4=15:30": air.PinTime("4", time(15, 30)),
    "4,aircraft=N180#1": air.PinAircraft("4", "N180#1"),
    "56,crew=P1": air.PinCrew("56", "P1"),
    "4,cancelled": air.PinCancelled("4"),
    "4,flown": air.PinFlown("4"),
    "3>4": air.Protect("3", "4"),
}


def meaning(instance):
    """What the notices say, less the words in which they were given."""
    facts = (notice.fact for notice in instance.situation.notices)
    if instance.domain.name == "rail":
        return [fact.entries for fact in facts]
    return [str(fact).split("', key=")[-1] for fact in facts]


@pytest.fixture(scope="module")
def instances():
    valley = example("valley-line")
    valley["costs"] = {"preset": "balanced", "lost_stop": 100, "cut": 100, "vehicle_change": 10}
    return {"rail": recovery.read(valley), "air": recovery.read(AIRLINE)}


@pytest.mark.parametrize(("text", "incident"), [*RAIL.items(), *AIR.items()], ids=[*RAIL, *AIR])
def test_an_object_means_what_its_flag_does(instances, text, incident):
    instance = instances[incident.domain]

    by_object = recovery.read(instance, incidents=[incident])

    assert meaning(by_object) == meaning(recovery.read(instance, incidents={incident.flag: text}))
    assert meaning(by_object) != meaning(instance)


@pytest.mark.parametrize(("domain", "tried"), [(rail, RAIL), (air, AIR)], ids=["rail", "air"])
def test_every_flag_has_a_class(domain, tried):
    classes = {own for name in dir(domain) if hasattr(own := getattr(domain, name), "flag")}

    assert {own.flag for own in classes} == domain.DOMAIN.incidents.keys() - {"now", "lift"}
    assert classes - {rail.Realtime, rail.Demand} == set(map(type, tried.values()))


def test_a_railways_odd_names_survive_into_the_next_round():
    name, a, b = 'IC "1", x=2@y>z', "St. Mary's, Hbf=1", "B@..; 5%2C+"
    data = line(train(name, "A 08:00, B 08:10", "1+2,a"), train("=2", "B 09:00, A 09:10", "1+2,a"))
    for station in data["stations"]:
        station["platforms"] = ["1+2,a", "3=b"]
    text = json.dumps(data).replace('"A"', json.dumps(a)).replace('"B"', json.dumps(b))
    incidents = [
        rail.Delay(name, a, 5 * MIN),
        rail.Close((a, b), time(8), time(8, 7)),
        rail.Close(b, time(8), time(8, 30), platforms=["1+2,a"]),
        rail.PinPlatform("=2", a, "3=b"),
        rail.PinOrder(name, (a, b), "=2"),
    ]

    first = recovery.solve(day := recovery.read(json.loads(text), incidents=incidents), workers=1)
    later = recovery.solve(recovery.read(day, issued=first, now=time(7, 30)), workers=1)

    # The line reopens at 08:07, after the delay; and B's first platform is closed.
    assert later.frames.timetable.select("train", "station", "platform").rows() == [
        *((name, a, "1+2,a"), (name, b, "3=b")),
        *(("=2", b, "1+2,a"), ("=2", a, "3=b")),
    ]
    assert later.frames.timetable["departure_delay"][0] == 7 * MIN
    assert len(later.incidents) == len(incidents)


def test_an_airlines_odd_names_survive_into_the_next_round():
    flight, tail, crew, hub = 'Z="1"', 'F,"A"=@1', "O'Neil, J=@", "A,=@A"
    tables = {
        "settings": {"setting": ["time_zone"], "value": ["UTC"]},
        "aircraft": {"aircraft": [tail], "model": ["M"], "seats": [9]},
        "flights": {
            **{"flight": [flight, "Z2"], "origin": [hub, "BBB"], "destination": ["BBB", hub]},
            "departure": [datetime(2025, 3, 10, 10), datetime(2025, 3, 10, 14)],
            "arrival": [datetime(2025, 3, 10, 11), datetime(2025, 3, 10, 15)],
            **{"aircraft": [tail] * 2, "passengers": [9, 9], "fare": [500, 500]},
        },
        "crews": {"crew": [crew], "base": [hub]},
        "rosters": {"crew": [crew] * 2, "flight": [flight, "Z2"]},
    }
    incidents = [
        air.Slot(flight, time(10, 5)),
        air.Ground(tail, time(9), time(10, 10)),
        air.Capacity(hub, time(10), time(10, 20), closed=True),
        air.LateCrew(crew, 5 * MIN),
        air.PinAircraft(flight, tail),
        air.PinCrew(flight, crew),
    ]
    day = recovery.read({name: polars.DataFrame(own) for name, own in tables.items()})

    first = recovery.solve(recovery.read(day, incidents=incidents), iterations=100, workers=1)
    later = recovery.solve(recovery.read(day, issued=first, now=time(8)), iterations=100, workers=1)

    assert later.frames.flights["departure_delay"].to_list() == [20 * MIN, 0 * MIN]
    assert len(later.incidents) == len(incidents)


@pytest.mark.parametrize(
    ("incident", "error"),
    [
        (rail.Delay("R 102", "Brook", 5), "5 is no duration"),
        (rail.Delay("R 102", "Brook", -MIN), "is negative"),
        (rail.PinTime("R 102", "Brook", "23:40"), "is no time"),
        (rail.PinTime("R 102", "Brook", datetime(2023, 3, 7, 23)), 'give the timetable a "date"'),
        (rail.Close(SECTION, 23 * 60 * MIN, 60 * MIN), "does not end after it starts"),
        (rail.Cancel("R,102"), 'no train "R,102". Did you mean "R 102"'),
        (air.Ground("N180#1", time(14), time(16, tzinfo=UTC)), "only one of its times has a zone"),
    ],
)
def test_a_wrong_object_is_an_input_error(instances, incident, error):
    with pytest.raises(recovery.InputError, match=error):
        recovery.read(instances[incident.domain], incidents=[incident])


@pytest.mark.parametrize("given", [air.Cancel("3"), "R 102@Brook=5min", None])
def test_only_the_domains_own_objects_are_taken(instances, given):
    with pytest.raises(recovery.InputError, match=r"it is for air|is no incident"):
        recovery.read(instances["rail"], incidents=[given])


def test_a_day_from_a_feed_in_memory_to_trip_updates(tmp_path):
    files = write_feed(tmp_path).iterdir()
    imported = rail.import_gtfs({file.stem: polars.read_csv(file) for file in files}, date=TUESDAY)
    journeys = {"origin": ["Alder"], "destination": ["Dale"], "hour": [8], "journeys": [5]}
    news = [rail.Delay("101", "Alder", 5 * MIN), rail.Demand(polars.DataFrame(journeys))]
    day = recovery.read(imported)
    now = datetime(2023, 3, 7, 6, 50, 0, 123, UTC)

    result = recovery.solve(recovery.read(day, incidents=news, now=now), method="right-shift")
    feed = rail.Realtime(rail.trip_updates(day, result, as_json=True))
    again = recovery.solve(recovery.read(day, incidents=[feed]), method="right-shift")

    assert again.situation.now.text == "07:50"
    for own in result, again:
        leaves = own.frames.timetable["departure"][0]
        assert leaves.isoformat() == "2023-03-07T08:05:00+01:00"
    assert result.counts["passengers"]
    with pytest.raises(recovery.InputError, match="<feed 2>: this is not a GTFS-Realtime message"):
        recovery.read(day, incidents=[feed, rail.Realtime(b"<html>")])


def test_a_note_names_an_incident_that_the_issued_plan_never_had():
    day = recovery.read(line(train("1", "A 08:00, B 08:10")))
    late = recovery.read(day, incidents=[rail.Delay("1", "A", 5 * MIN)])
    plans = (recovery.solve(own, workers=1) for own in (day, late))

    unaware, aware = (recovery.read(late, issued=plan, now=time(7)).notes for plan in plans)

    assert unaware == ['Not in force, since the issued plan lacks it: --delay "1@A=5min"']
    assert aware == []


def test_a_pin_is_lifted_without_issuing_the_plan(tmp_path):
    day = recovery.read(line(train("1", "A 08:00, B 08:10")))
    pinned = recovery.read(day, incidents=[rail.PinTime("1", "A", time(8, 5))])
    held = recovery.solve(pinned, workers=1)

    free = recovery.solve(day, start_from=held, lift=held.incidents, workers=1, db=tmp_path / "db")

    assert (free.cost, free.incidents) == (0, [])
    assert recovery.Runs(tmp_path / "db").show(free.run).incidents == []
    assert recovery.check(day, held, lift="all").cost == held.cost > 0
