"""From files to the methods' plan, and back."""

import tarfile

import numpy as np
import pytest

import recovery
from domains.air.model.network import MAX_LEGS, NONE
from domains.air.model.solution import BOOKING, PLAN_FLIGHT, Solution
from tests.airlines import TODAY, TOMORROW, airline, plan
from tests.shared_data import shared

AAA, BBB, CCC = range(3)
ECONOMY = 2
FLIGHTS = ("1 AAA BBB 08:00 09:00 a", "2 BBB CCC 11:00 12:00 a", "3 CCC AAA 22:00 23:00 a")
ITINERARIES = ("A 100 5 1:E 2:E", "R 87.5 4 1:B", "A 100 3 3:E")
FILES = airline(*FLIGHTS, itineraries=ITINERARIES)


def booking(group, passengers, *flights):
    padding = [NONE] * (MAX_LEGS - len(flights))
    return group, passengers, len(flights), [*flights, *padding], [ECONOMY] * MAX_LEGS


def booked(decoded):
    return [
        (row["group"], row["passengers"], row["flights"][: row["legs"]].tolist())
        for row in decoded.bookings
    ]


def test_a_plan_is_written_as_the_official_files():
    instance = recovery.read(FILES)
    flights = [
        (AAA, BBB, 8 * 60, 60, 0),
        (BBB, CCC, 11 * 60, 60, NONE),
        (CCC, AAA, 24 * 60 + 20, 60, 0),
        (AAA, BBB, 26 * 60, 60, 0),
        (AAA, CCC, 10 * 60, 60, NONE),
        (BBB, CCC, 13 * 60, 60, 0),
    ]
    bookings = [booking(0, 1, 5), booking(1, 2, 2), booking(0, 2, 5), booking(1, 0, 4)]

    flights = [(*flight, False) for flight in flights]

    files = instance.encode(Solution(np.array(flights, PLAN_FLIGHT), np.array(bookings, BOOKING)))

    assert files["sol_rotations.csv"].split("\n") == [
        f"1 AAA BBB 08:00 09:00 0 {TODAY} a",
        f"2 BBB CCC 11:00 12:00 0 {TODAY} cancelled",
        f"3 CCC AAA 00:20+1 01:20+1 0 {TODAY} a",
        f"20000 BBB CCC 13:00 14:00 0 {TODAY} a",
        f"20001 AAA BBB 02:00 03:00 0 {TOMORROW} a",
        *("#", ""),
    ]
    assert files["sol_itineraries.csv"].split("\n") == [
        "3 A 100.0 1 cancelled",
        f"1 A 100.0 3 1 {TODAY} E 20000 {TODAY} E",
        f"1 A 100.0 2 1 {TODAY} E cancelled",
        f"2 R 87.5 4 1 {TODAY} B",
        f"3 A 100.0 2 3 {TODAY} E",
        *("#", ""),
    ]
    assert instance.check(files).valid


def test_a_created_flight_takes_no_number_of_the_schedule():
    files = airline("20000 AAA BBB 12:00 13:00 a", "20007 BBB AAA 14:00 15:00 a")
    instance = recovery.read(files)

    written = instance.encode(instance.decode(plan(files, "5 AAA BBB 18:00 19:00 a")))

    assert "\n20008 AAA BBB 18:00" in written["sol_rotations.csv"]
    assert instance.check(written).valid


def test_an_older_plan_yields_to_the_latest_disruptions():
    later = airline(
        *FLIGHTS, itineraries=ITINERARIES, alt_flights=[f"1 {TODAY} 15", f"3 {TODAY} -1"]
    )
    older = plan(FILES, "2 BBB CCC 11:30 12:30 a")

    flights = recovery.read(later).decode(older).flights

    assert flights[["departure", "aircraft"]].tolist() == [(495, 0), (690, 0), (1320, NONE)]


def test_what_a_plan_names_but_does_not_exist_is_left_out():
    lines = [
        "1 A 100 1 2:E",  # without the leg that was flown
        "1 A 100 1 1:E 7:E",  # on no aircraft
        "1 A 100 1 1:E 9:E",  # on no flight
        "1 A 100 9 1:E 2:E",  # more than there are
        "3 A 100 3 2:E",  # to the wrong place
        "8 A 100 1 3:E",
    ]
    given = plan(FILES, "7 BBB CCC 14:00 15:00 z", "8 AAA ZZZ 14:00 15:00 a", "3 z", lines=lines)

    decoded = recovery.read(FILES).decode(given)

    assert decoded.flights["aircraft"].tolist() == [0, 0, NONE]
    assert booked(decoded) == [(0, 5, [1])]


NEWS = {"now": "10:00"}
"""It changes nothing, but that the challenge's own rules end."""


@pytest.mark.parametrize(("news", "cancelled"), [({}, 1), (NEWS, 0)])
def test_only_the_challenge_bars_a_flight_for_an_outage_earlier_that_day(news, cancelled):
    outage = f"a {TODAY} 11:00 {TODAY} 12:00"
    files = airline("1 AAA BBB 15:00 16:00 a", itineraries=["A 100 5 1:E"], alt_aircraft=[outage])

    result = recovery.solve(recovery.read(files, incidents=news), method="right-shift")

    assert result.counts["flights"]["cancelled"] == cancelled


@pytest.mark.parametrize(("news", "last"), [({}, NONE), (NEWS, ECONOMY)])
def test_only_the_challenge_overlooks_a_booked_leg_whose_number_repeats(news, last):
    files = airline("1 AAA BBB 12:00 13:00 a", "2 BBB AAA 14:00 15:00 a")
    files["rotations.csv"] = files["rotations.csv"].replace("#", f"1 {TOMORROW} a\n#")
    files["itineraries.csv"] = f"1 A 100 5 1 {TODAY} E 2 {TODAY} E 1 {TOMORROW} E\n#"

    (group,) = recovery.read(files, incidents=news).network.groups

    assert group["exempt_cabins"][:4].tolist() == [ECONOMY, ECONOMY, last, NONE]


def test_a_plan_for_another_airline_is_refused():
    with pytest.raises(recovery.InputError, match="none of the instance's flights"):
        recovery.read(FILES).decode(plan(airline("9 AAA BBB 12:00 13:00 a")))


@pytest.mark.parametrize("given", [None, {"trains": []}, {"sol_rotations.csv": b"#"}])
def test_what_is_no_plan_is_an_input_error(given):
    with pytest.raises(recovery.InputError, match="this is no plan"):
        recovery.check(FILES, given)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["A03_noisy", "A05_greedy", "XA02_noisy", "B02_greedy"])
def test_a_real_solution_survives_the_round_trip_and_its_changes_add_up(name, tmp_path):
    with tarfile.open(shared("roadef2009", "golden", f"{name}.tar.xz")) as archive:
        archive.extractall(tmp_path, filter="data")
    instance = recovery.read(shared("roadef2009", "instances", name.partition("_")[0]))

    files = instance.encode(instance.decode(tmp_path / name))

    verdict = instance.check(files)
    assert verdict.breakdown == instance.check(tmp_path / name).breakdown != {}
    changes = instance.annotate(files, verdict).changes
    assert sum(change.cost for change in changes) == pytest.approx(verdict.cost, abs=0.001)
