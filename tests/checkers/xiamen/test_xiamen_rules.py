"""Each rule and term of the contest, on an invented workbook."""

import pytest

from checkers import xiamen
from checkers.xiamen.cost import breakdown
from tests.typhoons import (
    ABROAD,
    FLIGHTS,
    STRAIGHT,
    TYPHOON,
    ban,
    closure,
    flight,
    parking,
    plan_text,
    write_workbook,
)

CANCELLED = {"cancelled": 1}
OUT = flight(901, (1, 2), "8 08:00", "8 08:55", 1, 0)
BACK = flight(902, (2, 1), "8 10:00", "8 10:55", 1, 0)


@pytest.fixture
def read(tmp_path):
    def contest_and_plan(changes, ferries=(), **sheets):
        contest = xiamen.read_contest(write_workbook(tmp_path / "day.xlsx", **sheets))
        text = plan_text(changes, sheets.get("flights", FLIGHTS), ferries)
        return contest, xiamen.read_plan(contest, text)

    return contest_and_plan


@pytest.fixture
def broken(read):
    """The rule of each violation."""
    return lambda *args, **sheets: [v.rule for v in xiamen.check(*read(*args, **sheets)).violations]


@pytest.fixture
def costs(read):
    """The terms that are not 0, of a valid plan."""

    def terms(*args, **sheets):
        verdict = xiamen.check(*read(*args, **sheets))
        assert verdict.violations == ()
        return pytest.approx({term: cost for term, cost in verdict.breakdown.items() if cost})

    return terms


def leaves(time):
    return {"leaves": time}


def test_the_planned_day_is_valid_and_free(costs):
    assert costs({}) == {}


def test_every_flight_is_listed(read):
    contest, plan = read({})
    del plan["3"]

    assert [v.message for v in xiamen.check(contest, plan).violations] == [
        "Flight 3 is not in the plan."
    ]


@pytest.mark.parametrize(
    ("changes", "rules"),
    [
        ({1: leaves("5 08:01")}, ["window"]),
        ({1: {"rebooks": "3:1"}}, ["window"]),
        ({4: leaves("7 18:00")}, []),
        ({4: leaves("7 18:01")}, ["delay"]),
        ({6: leaves("8 08:00")}, []),
        ({6: leaves("8 08:01")}, ["delay"]),
        ({4: leaves("6 17:59")}, ["early"]),
        ({4: {"lands": "6 19:01"}}, ["duration"]),
        ({4: {"destination": 49}}, ["route", "end_position"]),
        ({3: CANCELLED}, ["continuity"]),
        ({7: CANCELLED}, ["continuity"]),
        # Flights 2 and 3 were planned 40 minutes apart, and any others need 50.
        ({2: leaves("6 08:01")}, ["turn_round"]),
        ({3: leaves("6 16:10")}, []),
        ({3: leaves("6 16:11")}, ["turn_round"]),
        ({4: CANCELLED}, ["end_position"]),
    ],
)
def test_a_flight_keeps_its_rules(broken, changes, rules):
    assert broken(changes) == rules


def test_the_window_includes_both_its_ends(broken):
    times = [("6 05:59", "6 07:00"), ("6 06:00", "6 07:00"), ("9 00:00", "9 01:00")]
    times.append(("9 00:01", "9 01:00"))
    flights = [flight(n, (1, 2), *own, n, 10) for n, own in enumerate(times, 1)]
    later = {1: "6 06:30", 2: "6 06:30", 3: "9 00:30", 4: "9 00:30"}

    found = [broken({n: leaves(later[n])}, flights=flights, transfers=[]) for n in later]

    assert found == [["window"], [], [], ["window"]]


def test_the_partner_of_a_flight_outside_the_window_is_flown(broken):
    flights = [
        flight(1, (1, 2), "6 05:00", "6 06:00", 1, 10, number=7),
        flight(2, (2, 1), "6 07:00", "6 08:00", 1, 10, number=7),
        flight(3, (1, 2), "6 09:00", "6 10:00", 1, 10),
    ]

    assert broken({2: CANCELLED, 3: CANCELLED}, flights=flights, transfers=[]) == ["window"]


@pytest.mark.parametrize(
    ("changes", "rules"),
    [
        ({4: leaves("6 12:00"), 6: leaves("6 21:00")}, []),
        ({4: leaves("6 11:59"), 6: leaves("6 21:00")}, ["early"]),
        ({4: leaves("6 17:00"), 6: leaves("6 19:00")}, ["early"]),
        ({4: leaves("6 17:01"), 6: leaves("6 20:59")}, ["typhoon", "typhoon"]),
    ],
)
def test_a_domestic_flight_may_leave_up_to_six_hours_before_a_ban(broken, changes, rules):
    bans = [ban("take-off", 2, "6 17:00", "6 19:00"), ban("take-off", 1, "6 19:00", "6 21:00")]

    assert broken(changes, typhoon=bans) == rules


@pytest.mark.parametrize(
    ("closed", "rules"),
    [
        (closure(2, "17:59", "18:01", 6, 7), ["closure"]),
        (closure(1, "18:59", "19:01", 6, 7), ["closure"]),
        (closure(2, "18:00", "19:00", 6, 7), []),
        (closure(2, "17:00", "18:00", 6, 7), []),
        (closure(2, "17:59", "18:01", 5, 6), []),
    ],
)
def test_no_movement_is_strictly_inside_a_closure(broken, closed, rules):
    assert broken({}, closures=[closed]) == rules


def test_a_typhoon_ban_holds_for_its_kind_of_movement(broken):
    assert broken({}, typhoon=TYPHOON) == ["typhoon", "typhoon"]
    assert broken({}, typhoon=TYPHOON[:1]) == ["typhoon"]


def test_a_route_ban_holds_in_one_direction(broken):
    assert broken({}, bans=[[2, 1, 2]]) == ["ban"]
    assert broken({}, bans=[[1, 2, 2]]) == []


@pytest.mark.parametrize(
    ("times", "rules"),
    [
        (("17:00", "17:02", "17:04"), ["capacity"]),
        (("17:01", "17:03", "17:05"), []),
        (("19:00", "19:00", "19:00"), ["capacity"]),
        (("19:00", "19:00", "19:01"), []),
    ],
)
def test_a_slice_has_two_movements_of_either_kind(broken, times, rules):
    flights = [flight(n, (49, 1), f"7 {times[n]}", "7 21:00", n, 10) for n in (1, 2)]
    flights.append(flight(3, (1, 49), "7 15:00", f"7 {times[0]}", 3, 10))

    assert broken({}, flights=flights, transfers=[], typhoon=TYPHOON) == rules


@pytest.mark.parametrize(
    ("row", "rules"),
    [
        (parking(49, "7 09:00", "7 10:00", 0), ["parking"]),
        (parking(49, "7 09:00", "7 10:00", 1), []),
        (parking(49, "7 08:59", "7 10:00", 0), []),
        (parking(49, "7 09:00", "7 10:01", 0), []),
        # Aircraft 3 has yet to fly, and aircraft 1 has finished.
        (parking(1, "7 06:00", "7 07:00", 0), []),
    ],
)
def test_parking_counts_whole_stays_between_two_flights(broken, row, rules):
    assert broken({}, typhoon=[row]) == rules


def test_one_aircraft_flies_both_legs_back_to_back(broken):
    times = [[3, 49, 1, 30], [3, 1, 49, 30]]
    away = flight(901, (49, 1), "7 10:00", "7 10:30", 3, 0)
    back = flight(902, (1, 49), "7 12:00", "7 12:30", 3, 0)

    assert broken({8: leaves("7 14:00")}, [away, back], times=times) == ["through", "through"]


def test_an_aircraft_that_flies_nothing_is_nowhere(broken):
    flights = [*FLIGHTS, flight(9, (1, 2), "8 08:00", "8 09:00", 4, 0)]
    flights.append(flight(10, (2, 1), "8 10:00", "8 11:00", 4, 0))

    assert broken({9: CANCELLED, 10: CANCELLED}, flights=flights) == ["end_position"]


def test_a_pair_is_straightened_only_past_a_closed_airport_and_in_the_listed_time(broken):
    both_legs = STRAIGHT | {7: STRAIGHT[7] | {"lands": "7 10:00"}}

    assert broken(STRAIGHT, typhoon=TYPHOON[:1]) == broken(STRAIGHT, typhoon=TYPHOON[1:]) == []
    assert broken(STRAIGHT) == ["straightening"]
    assert broken(both_legs, typhoon=TYPHOON) == ["duration"]
    assert broken(both_legs, typhoon=TYPHOON, times=[]) == []
    assert broken(STRAIGHT | {8: CANCELLED}, typhoon=TYPHOON) == ["straightening"]


def test_an_international_pair_is_not_straightened(broken):
    flights = [*FLIGHTS[:7], [*FLIGHTS[7][:2], "国际", *FLIGHTS[7][3:]]]

    assert broken(STRAIGHT, flights=flights, typhoon=TYPHOON) == ["straightening"]


def test_the_flag_alone_gives_no_free_cancellation(broken):
    assert broken({8: STRAIGHT[8]}) == ["straightening", "end_position"]


@pytest.mark.parametrize(
    ("ferries", "rules"),
    [
        ([flight(901, (1, 2), "8 08:00", "8 09:00", 1, 0), BACK], ["duration"]),
        ([flight(901, (1, 49), "8 08:00", "8 09:00", 1, 0)], ["ferry", "end_position"]),
        ([flight(901, (1, ABROAD), "8 08:00", "8 10:00", 1, 0)], ["ferry", "end_position"]),
        (
            [
                flight(901, (2, 1), "5 12:00", "5 12:55", 1, 0),
                flight(902, (1, 2), "6 06:00", "6 06:55", 1, 0),
            ],
            ["ferry"],
        ),
    ],
)
def test_a_ferry_is_domestic_listed_and_not_before_the_window(broken, ferries, rules):
    assert broken({}, ferries) == rules


@pytest.mark.parametrize(
    ("second", "others", "rules"),
    [
        ("4:50&5:30", {}, []),
        ("4:51", {}, ["seats"]),
        ("4:50&5:31", {}, ["rebooking", "seats"]),
        ("6:1", {}, ["rebooking"]),
        ("77:1", {}, ["rebooking"]),
        ("902:1", {}, ["rebooking"]),
        ("2:1", {}, ["rebooking", "rebooking"]),  # cancelled, and re-books itself
        ("", {4: {"rebooks": "5:1"}}, ["rebooking", "rebooking"]),  # earlier, and no reason
    ],
)
def test_rebooking_needs_a_reason_and_a_later_flight_with_seats(broken, second, others, rules):
    changes = {2: CANCELLED | {"rebooks": second}, 3: CANCELLED, **others}

    assert broken(changes, [OUT, BACK]) == rules


def test_nobody_is_rebooked_onto_a_flight_outside_the_window(broken):
    flights = [*FLIGHTS, flight(9, (1, 2), "9 08:00", "9 09:00", 1, 0)]
    changes = {2: CANCELLED, 3: CANCELLED | {"rebooks": "9:1"}}

    assert broken(changes, flights=flights) == ["rebooking"]


@pytest.mark.parametrize(
    ("changes", "most"),
    [
        ({5: leaves("6 17:31")}, 10),  # they have 89 minutes
        ({5: leaves("6 17:30")}, 0),
        ({6: CANCELLED}, 60),
        ({5: CANCELLED, 6: CANCELLED}, 50),  # the 10 never came
    ],
)
def test_missed_transfers_may_be_rebooked_but_lost_ones_not(broken, changes, most):
    flights = [*FLIGHTS, flight(9, (1, ABROAD), "7 08:00", "7 10:00", 4, 0)]

    def is_refused(count):
        sixth = changes.get(6, {}) | {"rebooks": f"9:{count}"}
        return "rebooking" in broken(changes | {6: sixth}, flights=flights)

    assert is_refused(most + 1)
    assert not (most and is_refused(most))


def test_ferries_cost_5000_each(costs):
    assert costs({}, [OUT, BACK]) == {"ferry": 10_000}


def test_a_cancellation_costs_by_weight_and_passengers(costs):
    # Weights 1 and 2; 70 and 50 passengers.
    assert costs({3: CANCELLED, 4: CANCELLED}) == {
        "cancellation": 3 * 1200,
        "passengers_not_carried": 4 * 120,
    }


def test_a_swap_costs_by_notice_and_type_and_spills_passengers(costs):
    # Flight 5 goes from type 2 to 1, which is free, at short notice; 20 of its 120 have no seat.
    # Flight 4, of weight 2, goes from type 1 to 2 after 16:00.
    assert costs({4: {"aircraft": 2}, 5: {"aircraft": 1}}) == {
        "swap": 15 + 2 * 5,
        "type_swap": 2 * 500 * 0.5,
        "passengers_not_carried": 4 * 20,
    }


def test_straightening_costs_both_weights_and_keeps_only_the_through_passengers(costs):
    late = STRAIGHT | {7: STRAIGHT[7] | {"leaves": "7 08:30", "lands": "7 09:40"}}

    assert costs(late, typhoon=TYPHOON) == {
        "skipped_stop": 750 * (1 + 3),
        "flight_delay": 50,
        "passengers_not_carried": 4 * (40 + 30),
        "passenger_delay": 20,
    }


@pytest.mark.parametrize(
    ("time", "minutes", "each"),
    [
        ("6 18:01", 1, 1),
        ("6 20:00", 120, 1),
        ("6 20:01", 121, 1.5),
        ("6 22:00", 240, 1.5),
        ("7 02:00", 480, 2),
        ("7 02:01", 481, 3),
    ],
)
def test_a_delay_costs_by_the_hour_and_its_passengers_by_steps(costs, time, minutes, each):
    assert costs({4: leaves(time)}) == {
        "flight_delay": 2 * 100 * minutes / 60,
        "passenger_delay": 50 * each,
    }


def test_leaving_early_costs_150_an_hour(costs):
    typhoon = [ban("take-off", 2, "6 17:00", "6 19:00")]

    assert costs({4: leaves("6 16:30")}, typhoon=typhoon) == {"early_departure": 2 * 150 * 1.5}


def test_through_passengers_pay_the_delay_of_each_leg(costs):
    assert costs({7: leaves("7 09:00"), 8: leaves("7 13:00")}) == {
        "flight_delay": 100 + 3 * 300,
        "passenger_delay": (40 + 20) * 1 + (30 + 20) * 1.5,
    }


@pytest.mark.parametrize(
    ("changes", "not_carried"),
    [
        ({7: CANCELLED}, 40 + 20),
        ({8: CANCELLED}, 30 + 20),
        ({7: CANCELLED, 8: CANCELLED}, 40 + 30 + 20),
        ({5: CANCELLED}, 120 + 10),  # those who transfer count on both flights
        ({5: leaves("6 17:31")}, 10),
    ],
)
def test_who_is_not_carried_when_a_trip_of_two_legs_breaks(read, changes, not_carried):
    assert breakdown(*read(changes))["passengers_not_carried"] == 4 * not_carried


def test_overbooking_outside_the_window_is_always_paid(costs):
    flights = [flight(1, (1, 2), "5 08:00", "5 09:00", 1, 103), *FLIGHTS[1:]]

    assert costs({}, flights=flights) == {"passengers_not_carried": 4 * 3}


@pytest.mark.parametrize(
    ("time", "each"),
    [
        ("6 11:00", 3 / 30),
        ("6 14:00", 6 / 24),
        ("7 08:00", 24 / 18),
        ("7 20:00", 36 / 16),
        ("8 08:00", 48 / 16),
        ("8 08:01", 1e9),
    ],
)
def test_a_rebooked_passenger_costs_by_the_wait(costs, time, each):
    flights = [*FLIGHTS, flight(9, (2, 1), time, "8 12:00", 4, 0)]
    changes = {2: CANCELLED | {"rebooks": "9:30"}, 3: CANCELLED}

    assert costs(changes, flights=flights) == {
        "cancellation": 2400,
        "passengers_not_carried": 4 * (80 + 70 - 30),
        "rebooking": 30 * each,
    }
