"""The objective `operations`: every change costs something, so none is made for profit."""

import pytest

import recovery
from domains.air.formats.generated import generate
from recovery.solving.clock import Clock
from recovery.solving.driver import run_method
from recovery.solving.settings import Settings
from tests.airlines import TODAY, aircraft, airline, plan
from tests.brute_force.air import optimum
from tests.brute_force.air_generator import tiny_airline
from tests.domains.air.generator.test_generator import any_size
from tests.domains.air.schedules import SPARE, converted, settings, tables
from tests.shared_data import shared

ROUND_TRIP = ("1 AAA BBB 12:00 13:00 a", "2 BBB AAA 14:00 15:00 a")
REAL_DAYS = ["tap-2009-09-07", "southwest-2008-01-04"]


def read(files, **incidents):
    return recovery.read(files, objective="operations", incidents=incidents)


def solve(instance, **options):
    return recovery.solve(instance, **{"iterations": 20_000, "workers": 1} | options)


def terms(files, *changes, lines=None):
    verdict = recovery.check(read(files), plan(files, *changes, lines=lines))
    assert verdict.valid, verdict.violations
    return {term: cost for term, cost in verdict.breakdown.items() if cost}


def with_spare(**spare):
    return airline(*ROUND_TRIP, fleet=[aircraft("b", "AAA", **spare)])


def test_an_empty_flight_pays_for_each_minute_of_its_delay():
    assert terms(airline(*ROUND_TRIP), "2 BBB AAA 14:07 15:07 a") == {"flight_delay": 7 * 20}


def test_a_cancellation_costs_and_saves_nothing():
    assert terms(airline(*ROUND_TRIP), "1 cancelled", "2 cancelled") == {"cancellation": 2 * 2400}


@pytest.mark.parametrize(("hourly_cost", "dearer_by"), [(400, 0), (1000, 0), (1300, 300)])
def test_a_swap_costs_its_price_and_what_a_dearer_aircraft_adds(hourly_cost, dearer_by):
    assert terms(with_spare(cost=hourly_cost), "1 b", "2 b") == {"swap": 2 * (500 + dearer_by)}


def test_an_extra_flight_costs_its_price_and_its_flying():
    assert terms(with_spare(), "20000 AAA BBB 16:00 17:00 b") == {"extra_flight": 10_000 + 1000}


def test_a_copy_of_a_cancelled_flight_is_a_stand_in():
    copied = "2 cancelled", "20000 BBB AAA 14:00 15:00 a"

    assert terms(airline(*ROUND_TRIP), *copied) == {
        "cancellation": 2400,
        "extra_flight": 11_000,
        "stand_in": 1_000_000,
    }


def test_relief_for_a_flight_that_the_disruption_cancels_is_no_stand_in():
    files = airline(*ROUND_TRIP, alt_flights=[f"2 {TODAY} -1"])

    assert "stand_in" not in terms(files, "2 cancelled", "20000 BBB AAA 17:00 18:00 a")


@pytest.mark.parametrize(("family", "lost"), [("F1", 0), ("F2", 1)])
def test_a_passenger_on_an_extra_flight_of_another_family_counts_as_lost(family, lost):
    files = airline(
        *ROUND_TRIP,
        fleet=[aircraft("b", "AAA", family=family, model=family)],
        airports=["CCC 9 9 00:00 00:00"],
        itineraries=["A 100 1 1:E"],
    )
    detour = "20000 AAA CCC 12:00 13:00 b", "20001 CCC BBB 13:30 14:30 b"

    found = terms(files, "1 cancelled", "2 cancelled", *detour, lines=["1 A 100 1 20000:E 20001:E"])

    assert (found.get("cancel_outbound", 0), found.get("legal_cancel", 0)) == (
        250 * lost,
        350 * lost,
    )


@pytest.mark.parametrize(("family", "created"), [("A320", 1), ("A340", 0)])
def test_only_its_own_family_relieves_a_cancelled_flight(family, created):
    fleet = f"aircraft,model,seats,airport\nF-GKXA,A320,174,\nF-GKXB,{family},174,NCE\n"
    incidents = {"cancel": "AF7701", "ground": "F-GKXA,14:00+01:00.."}

    result = solve(recovery.read(tables(aircraft=fleet), incidents=incidents))

    assert result.counts["flights"]["created"] == created


def test_a_passenger_pays_for_each_flight_that_was_not_booked():
    files = airline(*ROUND_TRIP, "3 AAA BBB 12:00 13:00 b", itineraries=["A 100 4 1:E"])

    assert terms(files, lines=["1 A 100 3 3:E", "1 A 100 1 1:E"]) == {"rebooking": 3 * 75}


def test_the_costs_table_sets_the_prices_and_their_weight():
    costs = "cost,amount\nflight_delay,3\noperations_weight,2\ndelay,0\n"

    result = solve(recovery.read(tables(costs=costs), incidents={"delay": "AF7701=10min"}))

    assert (result.cost, result.status) == (2 * 3 * 10, "optimal")


def test_each_format_has_its_own_default_and_offers_the_other(tmp_path):
    folder, own = recovery.read(airline(*ROUND_TRIP)), recovery.read(tables())

    assert (folder.objectives, own.objective) == (["challenge", "operations"], "operations")
    assert converted(folder, "csv", tmp_path / "tables").objective == "challenge"
    assert solve(recovery.read(tables(), objective="challenge"), iterations=1).notes[-1] == (
        'The objective "challenge" rewards cancelling: it refunds a flight\'s operating cost, and '
        "a change as such is free. For a plan to issue, use --objective operations."
    )
    assert "rewards" not in "".join(solve(own).notes)


@pytest.mark.parametrize("method", ["auto", "search", "right-shift", "milp", "sapi"])
def test_a_quiet_day_is_optimal_as_it_is(method):
    result = solve(tables(aircraft=SPARE), method=method)

    assert (result.status, result.cost, result.changes) == ("optimal", 0, [])
    assert (result.iterations, result.stopped_by) == (0, "optimal")


@pytest.mark.slow
@pytest.mark.parametrize("method", ["auto", "milp"])
@pytest.mark.parametrize(("family", "swapped", "cancelled"), [("A320", 4, 0), ("A340", 0, 4)])
def test_only_its_own_family_takes_over_from_a_grounded_aircraft(
    method, family, swapped, cancelled
):
    fleet = f"aircraft,model,seats,airport\nF-GKXA,A320,174,\nF-GKXB,{family},174,CDG\n"
    instance = recovery.read(tables(aircraft=fleet), incidents={"ground": "F-GKXA"})

    result = solve(instance, method=method, iterations=6 if method == "milp" else 50_000)

    flights = result.counts["flights"]
    assert (flights["swapped"], flights["cancelled"], flights["created"]) == (swapped, cancelled, 0)


def test_planning_again_is_no_way_round_the_family_rule():
    fleet = "aircraft,model,seats,airport\nF-GKXA,A320,174,\nF-GKXB,A340,174,CDG\n"
    files = tables(aircraft=fleet, settings=settings(start="2025-03-10T06:00Z"))
    issued = solve(recovery.read(files, incidents={"ground": "F-GKXA"})).plan
    again = recovery.read(files, incidents={"now": "06:30Z"}, issued=issued)
    copy = "NEW1,2025-03-10,CDG,NCE,2025-03-10T12:00+01:00,2025-03-10T13:30+01:00,F-GKXB,created\n"

    verdict = recovery.check(
        again, issued | {"plan_flights.csv": issued["plan_flights.csv"] + copy}
    )

    assert verdict.breakdown["stand_in"] == 1_000_000


@pytest.mark.slow
@pytest.mark.parametrize("seed", [1, 10, 16, 21, 23, 53, 59, 80, 82, 99])
def test_the_search_and_the_model_find_the_optimum_of_brute_force(seed):
    files = tiny_airline(seed)
    best = optimum(files, read(files).check)

    proven = solve(read(files), method="milp", iterations=1)

    assert (proven.status, proven.cost) == ("optimal", pytest.approx(best.cost))
    assert solve(read(files), iterations=40_000, params={"bump": 1}).cost == pytest.approx(
        best.cost
    )


@pytest.mark.slow
@pytest.mark.parametrize(("method", "iterations"), [("auto", 4000), ("milp", 1)])
@pytest.mark.parametrize("seed", range(8))
def test_a_methods_cost_is_the_checkers_and_its_changes_add_up_to_it(seed, method, iterations):
    runs, instance = [], read(generate(seed, **any_size(seed)))
    asked = Settings(method=method, iterations=iterations, workers=2)

    result = run_method(instance, asked, Clock(), runs.append)

    assert runs[0].estimate == pytest.approx(result.cost, abs=0.01)
    assert sum(change.cost for change in result.changes) == pytest.approx(result.cost)
    assert min(result.breakdown.values()) >= 0


@pytest.mark.parametrize("day", REAL_DAYS)
def test_a_real_quiet_day_is_left_alone(day):
    result = recovery.solve(shared("airlines", day))

    assert (result.status, result.cost, result.changes, result.iterations) == ("optimal", 0, [], 0)


@pytest.mark.parametrize("day", REAL_DAYS)
def test_one_late_flight_on_a_real_day_changes_little(day):
    quiet = recovery.read(shared("airlines", day))
    first = min(quiet.problem.flights.values(), key=lambda flight: flight.departure)

    result = solve(quiet.amended({"delay": [f"{quiet.problem.names.label(first.key)}=45min"]}))

    flights = result.counts["flights"]
    assert flights["cancelled"] == flights["created"] == 0
    assert 1 <= flights["delayed"] + flights["swapped"] <= 15
    assert result.cost <= result.first_plan_cost


@pytest.mark.parametrize("case", ["quiet-day-cancels", "a340-replaces-regional"])
def test_a_part_of_a_real_day_is_left_alone(case):
    assert solve(shared("cases", "defaults", case, "in")).changes == []


def own_schedule(flights, **tables):
    """Each flight is "name origin destination departure arrival aircraft passengers"."""
    rows = [flight.split() for flight in flights]
    lines = [[*row[:3], *(f"2025-03-10T{time}Z" for time in row[3:5]), *row[5:]] for row in rows]
    fleet = "".join(f"{name},{name},10\n" for name in dict.fromkeys(row[5] for row in rows))
    heading = "flight,origin,destination,departure,arrival,aircraft,passengers\n"
    texts = {"flights": heading + "\n".join(map(",".join, lines)), **tables}
    texts["aircraft"] = "aircraft,model,seats\n" + fleet
    return {f"{name}.csv": text for name, text in texts.items()}


def test_a_long_delay_keeps_the_order_of_a_rotation():
    flights = "A1 LIS OPO 08:00 09:00 a 5", "A2 OPO LIS 10:00 11:00 a 5"
    instance = recovery.read(own_schedule(flights), incidents={"delay": "A1=150min"})

    result = recovery.solve(instance, method="right-shift")

    # A1 lands at 11:30, so A2 leaves at 12:00.
    assert result.breakdown["flight_delay"] == 20 * (150 + 120)
    assert result.counts["flights"]["cancelled"] == 0


def test_nobody_is_denied_boarding_to_seat_others():
    # Bumping A2's passengers to A3 would keep all twenty under EU261's two hours.
    times = "09:00 10:00", "10:30 11:30", "12:00 13:00"
    flights = [f"A{n + 1} LIS OPO {times[n]} a{n} {load}" for n, load in enumerate((10, 10, 0))]
    instance = recovery.read(own_schedule(flights), incidents={"cancel": "A1"})

    result = recovery.solve(instance, iterations=20_000, workers=1)

    assert "A2,10,A2,economy,as booked" in result.plan["plan_bookings.csv"]


def test_diverted_passengers_stay_with_their_aircraft():
    flights = "A1 LIS OPO 08:00 09:00 a 5", "A2 OPO LUX 09:20 11:00 a 5"
    tables = own_schedule(flights, bookings="flights,passengers\nA1,3\nA1 + A2,2\n")
    instance = recovery.read(tables, incidents={"divert": "A1=SCQ,onward=40min"})

    result = recovery.solve(instance, method="right-shift")

    # It turns in 20 min, but they need 30 at SCQ and at OPO: A2 leaves at 09:00 + 30 + 40 + 30.
    assert result.breakdown["flight_delay"] == 20 * 80
    assert result.counts["passengers"]["stranded"] == 0


def test_aircraft_that_are_there_already_keep_their_stands():
    # Whichever goes first would come back while the other is still there.
    flights = (
        *("A1 FNC LIS 08:00 09:00 a 5", "A2 LIS FNC 09:30 10:30 a 5", "A3 FNC LIS 11:00 12:00 a 5"),
        *("B1 FNC OPO 08:10 09:10 b 5", "B2 OPO FNC 09:40 10:40 b 5"),
        *("C1 FNC OPO 13:00 14:00 c 5", "C2 OPO FNC 14:30 15:30 c 5"),
    )
    instance = recovery.read(own_schedule(flights), incidents={"capacity": "FNC,stands=1"})

    result = recovery.solve(instance, method="right-shift")

    assert recovery.check(instance, result.plan).valid
