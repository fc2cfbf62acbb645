"""The tables of an airline's rules and prices."""

import random
from datetime import date
from zoneinfo import ZoneInfo

import pytest

from domains.air import features
from domains.air.formats.airline.layout import TABLES
from domains.air.formats.airline.schema import AirlineFile
from domains.air.formats.airline.settings import SETTINGS
from domains.air.problem.entities import Ban, Curfew, DailyLimit, Route
from domains.air.problem.rights import Right
from recovery.text.errors import InputError
from tests.domains.air.full_day import FLIGHTS, RULES, clock, day, key, read
from tests.domains.air.schedules import converted, damaged, faults, settings

MAINTENANCE = "aircraft,airports,start,end,minutes\n"
PARTNERS = "flight,date,origin,destination,departure,arrival,seats,price\n"


def notes(source):
    return " ".join(read(source).notes)


def test_airports_have_their_rows_and_the_rest_are_real():
    airports = read(day("airports", "capacities", "curfews")).problem.airports
    lisbon, madrid = airports["LIS"], airports["MAD"]
    assert lisbon.limits == (
        DailyLimit("movements", 0, 0, 20),
        DailyLimit("departures", 7 * 60 + 10, 9 * 60 + 10, 3, 15),
    )
    assert (lisbon.connection_minutes, lisbon.stands, madrid.connection_minutes) == (45, 10, 30)
    assert madrid.position == pytest.approx((40.5, -3.6), abs=0.1)
    assert airports["FNC"].curfews == (Curfew("arrivals", 1410, 360, ZoneInfo("Europe/Lisbon")),)


def test_a_curfew_is_local_in_a_schedule_that_is_in_utc():
    flights = FLIGHTS.replace("12:00", "11:00").replace("13:00", "12:00")
    curfews = "airport,start,end,first_date\nMAD,23:00,24:00,2025-01-10\n"
    source = day(flights=flights, curfews=curfews, settings=settings(time_zone="UTC"))
    problem = read(source).problem
    [quota] = problem.quotas["MAD"]
    assert (clock(problem, quota.start), clock(problem, quota.end)) == ("22:00", "23:00")
    assert quota.source.first_day == date(2025, 1, 10).toordinal()


def test_an_airports_hourly_limit_is_counted_in_hours_of_utc():
    source = day(airports="airport,time_zone,departures\nLIS,+05:30,7\nOPO,+05:30,\n")
    source["settings.csv"] = settings(time_zone="+05:30")
    source["flights.csv"] = FLIGHTS.replace("13:20", "14:20")
    assert read(source).problem.airports["LIS"].limits == (DailyLimit("departures", 30, 30, 7),)


def test_the_most_specific_turn_round_holds():
    aircraft = "aircraft,model,seats,airport,turn_round\nCS-AAA,A320,174,,\nCS-BBB,A319,144,,\n"
    problem = read(day("turn_rounds", aircraft=aircraft + "CS-CCC,A319,144,LIS,25\n")).problem
    found = {
        name: [problem.ground_times(plane, airport) for airport in ("MAD", "LIS")]
        for name, plane in problem.aircraft.items()
    }
    assert found == {
        "CS-AAA": [(55, 40), (30, 30)],
        "CS-BBB": [(50, 50), (35, 35)],
        "CS-CCC": [(50, 50), (25, 25)],
    }


def test_maintenance_comes_from_both_tables_in_the_order_of_its_start():
    aircraft = (
        "aircraft,model,seats,maintenance_airport,maintenance_start,maintenance_end\n"
        "CS-AAA,A320,174,LIS,2025-01-10 22:00,2025-01-10 23:00\nCS-BBB,A319,144\n"
    )
    rows = RULES["maintenance"].partition("CS-CCC")[0]
    problem = read(day(aircraft=aircraft, maintenance=rows)).problem
    slots = problem.aircraft["CS-AAA"].maintenance
    assert [(s.airports, clock(problem, s.start), s.duration, s.is_fixed) for s in slots] == [
        (("LIS", "OPO"), "14:00", 120, False),
        (("LIS",), "22:00", 60, True),
    ]


def test_a_ban_is_of_a_tail_or_of_each_of_a_model():
    fleet = read(day("bans")).problem.aircraft
    assert [plane.bans for plane in fleet.values()] == [
        *(set(), {Ban("OPO", "MAD")}),
        {Ban("FNC", None), Ban(None, "FNC")},
    ]


def test_a_flights_own_terms_hold_before_the_settings():
    flights = FLIGHTS.replace("priority", "max_delay").replace("may_skip,", "may_skip,unlimited")
    problem = read(day(flights=flights, settings=settings(max_delay=90, early_minutes=5))).problem
    terms = [problem.terms(key(problem, name)) for name in ("ZZ1", "ZZ2", "ZZ3")]
    assert [(own.max_delay, own.max_early) for own in terms] == [(2, 5), (None, 5), (90, 15)]


def test_a_through_flight_that_may_skip_has_a_direct_one():
    problem = read(day()).problem
    assert problem.through == [tuple(key(problem, name) for name in ("ZZ1", "ZZ2", "ZZ1-direct"))]
    assert problem.routes["LIS", "MAD"] == Route(80, "D")  # the way back of ZZ3


def test_a_partners_flight_has_a_vehicle_and_opens_no_route():
    problem = read(day("partners")).problem
    assert problem.terms(key(problem, "YY8")).ticket == 120.5
    assert problem.aircraft["YY8"].seats == (0, 0, 5)
    assert problem.routes["FNC", "OPO"] == Route(None, "D")
    assert problem.end == read(day()).problem.end
    assert "YY8" not in read(day("partners")).desk_forms().names["aircraft"]


def test_an_exchange_rate_scales_only_the_defaults():
    instance = read(day("settings", "costs"))
    problem, prices = instance.problem, instance.problem.prices
    assert (prices.of("flight_delay", "A320"), prices.of("flight_delay", "A319")) == (40, 25)
    assert (prices.delay["E", "D"], prices.operations_weight) == (0.125, 1)
    assert prices.type_swaps == {("A319", "E190"): 900}
    assert max(right.amount for right in prices.rights) == 750
    assert (problem.itineraries[1].fare, problem.aircraft["CS-AAA"].hourly_cost) == (187.5, 2500)
    assert instance.currency == "USD"
    assert "euro amount" not in notes(day("settings"))
    assert "euro amount" in notes(day(settings=settings(currency="usd")))


def test_which_rights_are_assumed():
    outside = "airport,in_eu\nLIS,no\nOPO,no\nMAD,no\nFNC,no\n"
    assert "rights of EU261" in notes(day())
    assert read(day(airports=outside)).problem.prices.rights == ()
    assert "no airport is in the EU" in notes(day(airports=outside))
    own = (Right("compensation", 200, 180, up_to_km=1500), Right("care", 12.5, 120))
    assert read(day("rights")).problem.prices.rights == own
    assert read(day(settings=settings(passenger_rights="challenge"))).problem.prices.rights is None


@pytest.mark.parametrize(
    ("listed", "flown", "is_noted"),
    [("OOP", "OPO", True), ("FNC", "FNX", True), ("OPX", "OPO", True), ("FAO", "OPO", False)],
)
def test_an_airport_that_is_nearly_a_listed_one_gets_a_note(listed, flown, is_noted):
    flights = FLIGHTS.replace("FNC", flown) if listed == "FNC" else FLIGHTS
    zones = "LIS,Europe/Lisbon\nMAD,Europe/Madrid\n"
    source = day(
        flights=flights,
        airports=f"airport,time_zone\n{listed},Europe/Lisbon\n{zones}",
        settings=settings(time_zone="UTC"),
    )
    assert (f"has {listed}, but not {flown}" in notes(source)) == is_noted


@pytest.mark.parametrize(
    "texts",
    [{"airports": "airport,stands\nLisbon,3\n"}, {"distances": "from,to,minutes\nLisbon,MAD,80\n"}],
)
def test_an_airport_that_is_neither_real_nor_flown_to_gets_a_note(texts):
    assert '"Lisbon" has no IATA code' in notes(day(**texts))


def test_bans_may_have_a_title_though_no_column_is_required():
    assert read(day(bans="Winter bans\n\n" + RULES["bans"])).problem == read(day("bans")).problem
    assert "the heading lacks" in faults(day(bans="who,where\nCS-AAA,FNC\n"))[0]


def test_a_ban_on_a_planned_flight_gets_a_note():
    assert "CS-BBB is planned for ZZ4" in notes(day(bans="model,airport\nA319,FNC\n"))


@pytest.mark.parametrize(
    ("table", "text", "where", "words"),
    [
        ("bans", "aircraft,airport\nCS-ZZZ,FNC", '2, field "aircraft"', 'no aircraft "CS-ZZZ"'),
        ("bans", "aircraft,airport\nCS-AAA,FAO", '2, field "airport"', "in the airports table"),
        ("bans", "airport\nFNC", "2", 'of an "aircraft" or of a "model"'),
        ("bans", "aircraft\nCS-AAA", "2", 'give either an "airport"'),
        ("capacities", "airport,start,end\nLIS,07:00,08:00", "2", "no limit"),
        ("capacities", "airport,start,end,arrivals\nLIS,7:00,8:00,50%", '2, field "arrivals"', ""),
        ("capacities", "airport,start,end,arrivals\nLIS,0,0,1\nLIS,0,0,2", "3", "another limit"),
        ("curfews", "airport,start,end\nLIS,23:00Z,06:00", '2, field "start"', "a local time"),
        ("turn_rounds", "model,minutes\nA320,40\na320,45", "3", "an earlier row"),
        ("turn_rounds", "model,minutes\nA302,40", '2, field "model"', 'Did you mean "A320"'),
        ("airports", "airport,latitude\nLIS,38.7", '2, field "longitude"', "it is empty"),
        ("airports", "airport,lat,lon\nLIS,98,9", '2, field "latitude"', "from -90 to 90"),
        ("costs", "cost,amount,model\ntype_swap,5,A320", "2", "two models"),
        ("costs", "cost,amount,model\nrebooking,5,A320", '2, field "model"', "does not depend"),
        ("distances", "from,to,minutes,model\nLIS,MAD,none,A320", "2", 'the table "bans"'),
        ("rights", "right,amount,delay,over_km,up_to_km\ncare,1,9,5,5", "2", '"over_km"'),
        ("settings", settings(exchange_rate=1.2), '2, field "value"', 'Give a "currency"'),
        ("settings", settings(currency="$"), '2, field "value"', "such as EUR"),
        ("settings", settings(passenger_rights="own"), '2, field "value"', 'no table "rights"'),
        ("settings", settings(rules="challenge"), '2, field "value"', "no through flights"),
        ("partners", PARTNERS + "ZZ1,2025-01-11,LIS,OPO,8:00,9:00,9,9", "2", "airline's own"),
        ("flights", FLIGHTS.replace(",,2,", ",yes,,"), '2, field "through"', "the first flight"),
        ("flights", FLIGHTS.replace("LIS,OPO,08", "LIS,FAO,08"), "3", "lands at FAO, not at OPO"),
        ("flights", FLIGHTS.replace("30,CS-BBB,100,", "30,CS-BBB,100,may_skip"), "6", "to itself"),
        ("flights", FLIGHTS.replace(",,2,", ",,0,"), '2, field "priority"', "more than 0"),
        (
            "maintenance",
            MAINTENANCE + "CS-AAA,LIS,2025-01-10 14:00,2025-01-10 15:00,61",
            '2, field "minutes"',
            "from 1 to 60",
        ),
        (
            "maintenance",
            MAINTENANCE + "CS-AAA,LIS,2025-01-10 14:30,2025-01-10 16:00\n"
            "CS-AAA,LIS,2025-01-10 14:00,2025-01-10 15:00",
            "2",
            "still in the maintenance of maintenance.csv, line 3",
        ),
    ],
)
def test_a_fault_has_its_file_its_row_and_a_fix(table, text, where, words):
    [fault] = faults(day(**{table: text}))
    assert fault.startswith(f"{table}.csv, line {where}")
    assert words in fault


def test_nobody_is_booked_on_a_partner():
    [fault] = faults(day("partners", bookings="flights,passengers\nZZ5 + YY9,2"))
    assert 'line 2, field "flights": YY9 is a partner\'s flight' in fault


def test_a_table_of_rights_is_not_ignored_for_the_setting():
    [fault] = faults(day("rights", settings=settings(passenger_rights="eu261")))
    assert "would be ignored" in fault


def test_limits_that_would_make_millions_of_periods_are_refused():
    codes = [f"Q{number}" for number in range(20)]
    rows = "".join(f"{code},0:00,24:00,1,1,1,1\n" for code in codes)
    source = day(
        airports="airport,time_zone\n" + "".join(f"{code},UTC\n" for code in codes),
        capacities="airport,start,end,departures,arrivals,movements,period\n" + rows,
        settings=settings(end="2025-02-09T08:00Z"),
    )
    [fault] = faults(source)
    assert f"in {20 * 3 * 1440 * 30} periods" in fault


def test_a_roadef_folder_refuses_by_name_what_it_cannot_hold(tmp_path):
    with pytest.raises(InputError) as caught:
        read(day(*RULES)).converted("roadef", tmp_path)
    lacking = {features.DIVERSIONS, features.GAPS, features.CREWS}
    assert {name for name in features.BEYOND_ROADEF if name not in str(caught.value)} == lacking


def test_the_schema_has_the_columns_of_the_tables():
    rows = AirlineFile.model_json_schema()
    for name, columns in TABLES.items():
        table = rows["properties"][name].get("anyOf", [rows["properties"][name]])[0]
        row = rows["$defs"][table.get("items", table)["$ref"].rpartition("/")[2]]
        known = SETTINGS if name == "settings" else (*columns.required, *columns.optional)
        assert {*row["properties"]} - {"note"} == {*known} - {"version"}, name


def some_day(rng):
    """Some rows of each table, perhaps with a gap, a short turn, other settings and flags."""

    def some(rows):
        return [row for row in rows if rng.random() < 0.6]

    texts = {}
    for name, text in RULES.items():
        heading, *rows = text.splitlines()
        if kept := rows if name == "settings" else some(rows):
            texts[name] = "\n".join([heading, *kept]) + "\n"
    chosen = "ferries,no", "extra_flights,no", "early_minutes,10", "connection_minutes,20"
    texts["settings"] = rng.choice([settings(), RULES["settings"]]) + "\n".join(some(chosen))
    if "rights" not in texts:
        texts["settings"] += "\npassenger_rights," + rng.choice(["eu261", "none", "challenge"])
    last = rng.choice(
        ["", *(f"ZZ7,2025-01-10,{at},LIS,21:00,22:00,CS-BBB,9,,,\n" for at in ["OPO", "FAO"])]
    )
    texts["flights"] = (
        FLIGHTS.replace("early_minutes", rng.choice(["early_minutes", "short_turn_minutes"])) + last
    )
    flags = {
        "delay": f"ZZ4={rng.randrange(60)}min,extraordinary",
        "cancel": "ZZ6",
        "slot": rng.choice(["ZZ3=13:30", "ZZ3=13:10..", "ZZ3=..14:00"]),
        "ground": "CS-CCC,10:07Z..11:00",
        "capacity": rng.choice(["OPO,closed", "LIS,10:10-11:25,arrivals=30%,per=20min,stands=2"]),
    }
    return day(**texts), {flag: flags[flag] for flag in some(flags)}


@pytest.mark.parametrize("form", ["json", pytest.param("csv", marks=pytest.mark.slow)])
def test_what_is_written_reads_as_the_same_problem(form, tmp_path):
    rng, seen = random.Random(form), set()
    for case in range(25):
        source, flags = some_day(rng)
        instance = read(source, **flags)
        target = tmp_path / (f"{case}.json" if form == "json" else str(case))
        assert converted(instance, form, target).problem == instance.problem, (source, flags)
        seen.update(instance.features)
    unseen = {features.DIVERSIONS, features.CREWS}
    assert {*features.BEYOND_ROADEF} - seen == unseen


def test_a_workbook_holds_every_table(tmp_path):
    instance = read(day(*RULES))
    assert converted(instance, "xlsx", tmp_path / "day.xlsx").problem == instance.problem


@pytest.mark.parametrize("flag", ["ZZ4=PXO,10:50", "ZZ4=LIS,09:40", "ZZ4=ZZZZ,onward=20min"])
def test_a_copy_keeps_a_diversion(flag, tmp_path):
    instance = read(day(*RULES), divert=flag)
    problem, copy = instance.problem, converted(instance, "json", tmp_path / "day.json").problem
    assert (copy.facts, copy.past, copy.start) == (problem.facts, problem.past, problem.start)
    assert (copy.routes, copy.airports) == (problem.routes, problem.airports)


@pytest.mark.slow
def test_random_damage_ends_in_an_instance_or_a_located_error():
    rng, whole, sound = random.Random(17), day(*RULES), 0
    for _ in range(600):
        name = rng.choice(sorted(whole))
        try:
            sound += bool(read(whole | {name: damaged(whole[name], rng)}).network.flights.size)
        except InputError as error:
            places = [fault.where for fault in (error, *error.others)]
            assert all(place.startswith((*whole, "tables", "--")) for place in places)
    assert 30 < sound < 400
