"""Each cost term, worked out by hand from the default prices. Every route is domestic."""

import pytest

from tests.checkers.airline.days import partner, plan, schedule, terms

Y = "Y 2 F0"
EXTRA = "NEW1 AAA CCC 16:00 17:00 s"
F4_LATE = "F4 AAA CCC 15:00 16:00 c"
ON_F4 = ["X 3 F4", Y]
BY_F4 = {"pax_delay": 3 * 120 * 0.1, "rebooking": 3 * 75}


def priced(**amounts):
    """The day with no aircraft wanted anywhere, unless `wrong_family` is given."""
    free = {"wrong_family": 0, "wrong_model": 0, "wrong_seats": 0}
    return [{"cost": cost, "amount": amount} for cost, amount in (free | amounts).items()]


def day(*flights, **keys):
    return schedule(*flights, **{"costs": priced()} | keys)


def with_spare(**cells):
    return day(fleet={"s": {"airport": "AAA"} | cells})


def clock(minutes):
    return f"{minutes // 60:02}:{minutes % 60:02}"


def test_published_plan_is_free():
    assert terms(plan()) == terms(plan(), now="12:30", issued=plan()) == {}


@pytest.mark.parametrize(
    ("changes", "hourly_cost", "operations", "challenge"),
    [
        ([F4_LATE], 1000, {"flight_delay": 60 * 20}, {}),
        (["F4 cancelled"], 1000, {"cancellation": 2400}, {"operating_decrease": -1000}),
        (["F4 s"], 1300, {"swap": 500 + 300}, {"operating_swap": 300}),
        (["F4 s"], 700, {"swap": 500}, {"operating_swap": -300}),
        ([EXTRA], 700, {"extra_flight": 10_000 + 700}, {"operating_increase": 700}),
        (
            ["F4 cancelled", EXTRA],
            700,
            {"cancellation": 2400, "extra_flight": 10_700, "stand_in": 1_000_000},
            {"operating_decrease": -1000, "operating_increase": 700},
        ),
    ],
)
def test_changed_flight_under_each_objective(changes, hourly_cost, operations, challenge):
    tables = with_spare(hourly_cost=hourly_cost)

    assert terms(plan(*changes), tables) == operations
    assert terms(plan(*changes), tables, objective="challenge") == challenge


def test_relief_for_an_imposed_cancellation_is_no_stand_in():
    relief = plan("F4 cancelled", "NEW1 AAA CCC 17:00 18:00 s")
    assert terms(relief, day(), cancel="F4") == {"cancellation": 2400, "extra_flight": 11_000}


@pytest.mark.parametrize(("minutes", "hours"), [(1, 1), (60, 1), (61, 2)])
def test_operating_cost_is_by_the_started_hour(minutes, hours):
    tables = day(distances=[{"origin": "AAA", "destination": "CCC", "minutes": minutes}])
    created = plan(f"NEW1 AAA CCC 16:00 {clock(960 + minutes)} s")

    assert terms(created, tables) == {"extra_flight": 10_000 + 1000 * hours}


@pytest.mark.parametrize(
    ("minutes", "delay", "each"),
    [
        (119, 120, 0),
        (119, 121, 15),
        (120, 180, 0),
        (269, 181, 15),
        (270, 240, 0),
        (270, 241, 15),
        (60, 300, 15),
        (60, 301, 75),
    ],
)
def test_legal_delay(minutes, delay, each):
    published, late = (f"F5 AAA DDD {clock(t)} {clock(t + minutes)} s" for t in (600, 600 + delay))
    tables = day(published, parties=["X 2 F5"])

    assert terms(plan(late, parties=["X 2 F5"]), tables).get("legal_delay", 0) == 2 * each


@pytest.mark.parametrize(
    ("minutes", "compensation", "upset"),
    [(119, 250, 300), (120, 400, 300), (269, 400, 600), (270, 600, 600)],
)
def test_lost_passenger_gets_the_fare_and_a_compensation(minutes, compensation, upset):
    # Over two hours, a route is continental.
    flight = f"F5 AAA DDD 10:00 {clock(600 + minutes)} s"

    found = terms(plan(flight, parties=["X 2"]), day(flight, parties=["X 2 F5"]))

    assert found == {"legal_cancel": 2 * (100 + compensation), "cancel_outbound": 2 * upset}


def test_inbound_and_stranded_passengers_pay_the_inbound_rate():
    lost = {"legal_cancel": 3 * (100 + 400), "cancel_inbound": 3 * 800}

    assert terms(plan(parties=["X 3"]), day(parties=["X 3 F1+F3 economy inbound"])) == lost
    assert terms(plan(parties=["X 3 F1 economy stranded", Y]), now="10:01") == lost


def test_rebooked_passengers_pay_for_lateness_and_each_new_flight():
    assert terms(plan(parties=ON_F4)) == BY_F4
    assert terms(plan(parties=["X 3 F1+F2+F4", Y])) == BY_F4 | {"rebooking": 3 * 2 * 75}


def test_delay_and_downgrade_count_from_the_best_cabin_booked():
    tables = day(parties=["X 3 F1+F3 economy+business"])

    assert terms(plan(parties=["X 3 F1+F3 economy"]), tables) == {"downgrade": 3 * 30 * (6 - 1)}
    assert terms(plan(parties=["X 3 F4 business"]), tables) == BY_F4 | {"pax_delay": 216}


def test_passenger_on_an_extra_flight_of_another_family_costs_as_a_lost_one():
    moved = plan("NEW1 AAA CCC 12:00 13:00 s", parties=["X 3 NEW1", Y])
    usual = {"extra_flight": 11_000, "rebooking": 3 * 75}

    assert terms(moved, day()) == usual
    lost = {"legal_cancel": 3 * 500, "cancel_outbound": 3 * 300}
    assert terms(moved, with_spare(model="M2")) == usual | lost


@pytest.mark.parametrize(
    ("cells", "penalty"),
    [
        ({}, 0),
        ({"economy_seats": 11}, 2 * 1000),
        ({"model": "M2", "family": "M1"}, 2 * 5000),
    ],
)
def test_two_aircraft_that_change_places(cells, penalty):
    tables = schedule(fleet={"s": {"airport": "AAA"} | cells})
    assert terms(plan("F4 s"), tables).get("position", 0) == penalty


def test_each_term_has_its_weight():
    weights = {"operations_weight": 2, "passengers_weight": 3, "positions_weight": 5}
    tables = schedule(costs=priced(wrong_family=20_000, **weights))
    changed = plan("F3 cancelled", parties=["X 2 F4", "X 1", Y])

    assert terms(changed, tables, now="08:00", issued=plan()) == {
        "cancellation": 2 * 2400,
        "rebooking": 2 * 2 * 75,
        "legal_cancel": 2 * (100 + 400),
        "instability": 2 * (100 + 2 * 5),
        "pax_delay": 3 * 24,
        "cancel_outbound": 3 * 300,
        "position": 5 * 20_000,
    }


def test_observed_lateness_counts_from_the_published_times():
    flown = plan("F0 AAA BBB 06:10 07:30 e")
    seen = ["F0=06:10", "F0=07:30,event=arrival"]

    for issued in None, plan():
        found = terms(flown, now="08:00", actual=seen, issued=issued)
        assert found == {"flight_delay": 10 * 20, "pax_delay": 2 * 30 * 0.1}


def also_priced(*rows):
    """Each reads "cost amount [model [to_model]]"."""
    columns = "cost", "amount", "model", "to_model"
    return [*priced(), *(dict(zip(columns, row.split(), strict=False)) for row in rows)]


def test_early_departure_pays_for_each_minute():
    tables = day(cells={"F4": {"early_minutes": 20}})
    assert terms(plan("F4 AAA CCC 13:53 14:53 c"), tables) == {"early_departure": 7 * 30}


def test_ferry_costs_its_price_and_its_flying():
    tables, ferry = with_spare(hourly_cost=700), f"{EXTRA} ferry"

    assert terms(plan(ferry), tables) == {"ferry": 5000 + 700}
    assert terms(plan(ferry), tables, objective="challenge") == {"operating_increase": 700}
    assert terms(plan(ferry, "F4 cancelled"), tables)["stand_in"] == 1_000_000


def test_price_is_that_of_the_published_model_or_of_a_created_flights_own():
    rows = "flight_delay 7 M1", "flight_delay 90 M2", "swap 11 M1", "ferry 13 M2", "ferry 17 M1"
    fleet = {"s": {"airport": "AAA", "model": "M2", "family": "M1"}}
    tables = day(fleet=fleet, costs=also_priced(*rows, "cancellation 19 M2"))

    assert terms(plan("F4 AAA CCC 14:10 15:10 s"), tables) == {"flight_delay": 70, "swap": 11}
    assert terms(plan(f"{EXTRA} ferry"), tables) == {"ferry": 13 + 1000}
    assert terms(plan("F4 cancelled"), tables) == {"cancellation": 2400}


def test_priority_multiplies_each_price_of_a_flight_but_not_its_operating_cost():
    tables = day(
        fleet={"s": {"airport": "AAA", "model": "M2", "hourly_cost": 1300}},
        cells={"F4": {"priority": 2.5, "early_minutes": 10}},
        costs=also_priced("type_swap 800 M1 M2"),
    )

    assert terms(plan(F4_LATE), tables) == {"flight_delay": 2.5 * 60 * 20}
    assert terms(plan("F4 AAA CCC 13:50 14:50 c"), tables) == {"early_departure": 2.5 * 10 * 30}
    assert terms(plan("F4 cancelled"), tables) == {"cancellation": 2.5 * 2400}
    assert terms(plan("F4 s"), tables) == {"swap": 2.5 * 500 + 300, "type_swap": 2.5 * 800}
    assert terms(plan("F4 s"), tables, objective="challenge") == {"operating_swap": 300}


@pytest.mark.parametrize(
    ("delay", "parties", "now", "expected"),
    [
        (119, ["X 3 F1+F3", Y], "08:00", 0),
        (120, ["X 3 F1+F3", Y], "08:00", 2400 - 120 * 5),
        (120, ["X 2 F1+F3", "X 1 F4", Y], "08:00", 0),
        (500, ["X 3 F1+F3", Y], "08:00", 0),
        (120, ["X 3 F1+F3", Y], "16:01", 0),
    ],
)
def test_empty_flight_that_is_hours_late_costs_at_least_its_cancellation(
    delay, parties, now, expected
):
    late = plan(f"F4 AAA CCC {clock(840 + delay)} {clock(900 + delay)} c", parties=parties)

    found = terms(late, day(costs=priced(flight_delay=5)), now=now, delay=f"F4={delay}min")

    assert found.get("empty_flight", 0) == expected


def test_direct_flight_pays_for_both_legs_and_for_its_own_delay_and_swap():
    cells = {"F4": {"priority": 2}, "F5": {"through": "may_skip"}}
    fleet = {"s": {"airport": "AAA", "hourly_cost": 1300}}
    tables = day("F5 CCC DDD 16:00 17:00 c", cells=cells, fleet=fleet, parties=["X 3 F4+F5"])
    skipped = "F4 cancelled", "F5 CCC DDD 16:00 17:00 cancelled"

    direct = plan(*skipped, "F4-direct AAA DDD 14:10 16:10 s", parties=["X 3 F4-direct"])

    assert terms(direct, tables) == {
        "skipped_stop": 2 * 1500 + 1500,
        "flight_delay": 2 * 10 * 20,
        "swap": 2 * 500 + 2 * 300,
        "rebooking": 3 * 75,
    }


def test_passengers_of_a_through_flight_need_no_time_to_connect():
    airports = [{"airport": "CCC", "connection_minutes": 90}]
    cells, onward = {"F5": {"through": "yes"}}, "F5 CCC DDD 16:00 17:00 c"
    tables = day(onward, cells=cells, airports=airports, parties=["X 3 F4+F5"])

    assert terms(plan(onward, parties=["X 3 F4+F5"]), tables) == {}


def test_partner_is_paid_for_each_passenger_and_nothing_for_its_own_delay():
    tables = day(partners=partner())
    moved = plan("XX1 AAA CCC 12:20 13:20 partner", parties=["X 3 XX1", Y])

    assert terms(moved, tables, delay="XX1=20min", now="08:00", issued=plan()) == {
        "partner_tickets": 3 * 200,
        "rebooking": 3 * 75,
        "pax_delay": 3 * 20 * 0.1,
        "instability": 3 * 5,
    }


def test_diverted_passengers_are_stranded_unless_they_are_taken_on():
    diverted, news = "F0 AAA CCC 06:00 07:00 e", {"divert": "F0=CCC"}
    taken_on = plan(diverted, "NEW1 CCC BBB 07:30 08:30 e", parties=["X 3 F1+F3", "Y 2 F0+NEW1"])

    lost = {"legal_cancel": 2 * (100 + 250), "cancel_inbound": 2 * 800}
    assert terms(plan(diverted), day(), **news) == lost
    late = {"extra_flight": 11_000, "rebooking": 2 * 75, "pax_delay": 2 * 90 * 0.1}
    assert terms(taken_on, day(), **news) == late


class TestInstability:
    @pytest.mark.parametrize(
        ("issued", "changes", "expected"),
        [
            ([F4_LATE], [F4_LATE], {"flight_delay": 1200}),
            ([F4_LATE], [], {}),
            ([F4_LATE], ["F4 AAA CCC 14:30 15:30 c"], {"flight_delay": 600, "instability": 100}),
            ([F4_LATE], ["F4 s"], {"swap": 500, "instability": 100}),
            ([], ["F4 cancelled"], {"cancellation": 2400, "instability": 100}),
            (["F4 cancelled"], ["F4 cancelled"], {"cancellation": 2400}),
            (["F4 cancelled"], [], {}),
            ([], [EXTRA], {"extra_flight": 11_000, "instability": 100}),
            ([EXTRA], [EXTRA], {"extra_flight": 11_000}),
            ([EXTRA], ["NEW1 AAA CCC 16:00 17:00 cancelled"], {}),
        ],
    )
    def test_flight_that_is_neither_as_issued_nor_as_published(self, issued, changes, expected):
        assert terms(plan(*changes), day(), now="08:00", issued=plan(*issued)) == expected

    @pytest.mark.parametrize(
        ("issued", "parties", "seats"),
        [
            (["X 3 F1+F3"], ["X 3 F4"], 3),
            (["X 3 F4"], ["X 3 F4"], 0),
            (["X 3 F4"], ["X 3 F1+F3"], 0),
            (["X 1 F4", "X 2"], ["X 3 F4"], 2),
            (["X 3 F4"], ["X 3 F1+F2+F4"], 3),
        ],
    )
    def test_seat_that_is_neither_issued_nor_booked(self, issued, parties, seats):
        found = terms(plan(parties=[*parties, Y]), now="08:00", issued=plan(parties=[*issued, Y]))
        assert found.get("instability", 0) == 5 * seats

    def test_costs_table_sets_both_prices(self):
        tables = day(costs=priced(reissued_flight=70, reissued_seat=2))
        found = terms(plan(F4_LATE, parties=ON_F4), tables, now="08:00", issued=plan())
        assert found["instability"] == 70 + 3 * 2

    def test_first_plan_has_none(self):
        assert terms(plan(F4_LATE), now="08:00") == {"flight_delay": 1200}
