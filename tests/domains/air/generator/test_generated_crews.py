from datetime import UTC
from itertools import pairwise, permutations
from random import Random

import pytest

import recovery
from domains.air.formats.generated import generate
from domains.air.generator.reserves import with_reserves
from domains.air.generator.tails import fewest_rotations
from domains.air.problem.crews.day import crew_day
from domains.air.problem.crews.entities import Assignment, Crew, Crewing
from domains.air.problem.crews.regulations import EASA
from domains.air.problem.entities import DAY, Flight, Key
from tests.domains.air.generator.test_generator import any_size

TODAY = 739_000


def flight(number, route, departure, minutes=60, day=TODAY):
    leaves = day * DAY + departure
    return Flight(Key(number, day), *route, leaves, leaves + minutes, 0, None)


def turns_of(rotations):
    return {(a.key, b.key) for rotation in rotations for a, b in pairwise(rotation)}


def can_follow(before, after):
    return before.destination == after.origin and before.arrival + 30 <= after.departure


@pytest.mark.parametrize("seed", range(20))
def test_tails_are_the_fewest_and_then_follow_most_crews(seed):
    rng = Random(seed)
    flights = [flight(n, rng.sample("AB", 2), rng.randrange(0, 400, 10)) for n in range(6)]
    followed = {(a.key, b.key) for a, b in permutations(flights, 2) if rng.random() < 0.3}
    # Every set of turns is the possible part of some permutation.
    choices = [
        {(a.key, b.key) for a, b in zip(flights, onward, strict=True) if can_follow(a, b)}
        for onward in permutations(flights)
    ]

    rotations = fewest_rotations(flights, 30, followed)

    turns = turns_of(rotations)
    assert sorted(own for rotation in rotations for own in rotation) == flights
    assert turns in choices
    assert (len(turns), len(turns & followed)) == max((len(c), len(c & followed)) for c in choices)


def test_reserves_are_a_tenth_and_one_at_least_for_each_base_and_day():
    # Today 20 crews of A report at 06:00, 06:30 and so on. Two reserves begin at the 3rd and the
    # 8th of these: 07:00, and 09:30 rounded down. Tomorrow only B's crew works, from 11:00.
    flights = [flight(n, "AB", 420 + 30 * n) for n in range(20)]
    flights.append(flight(20, "BA", 720, day=TODAY + 1))
    crews = {f"C{own.key.number}": Crew(f"C{own.key.number}", own.origin) for own in flights}
    rosters = {name: [Assignment(own.key)] for name, own in zip(crews, flights, strict=True)}

    crewing = with_reserves(
        Crewing(crews, rosters, EASA, {"A": UTC}), {own.key: own for own in flights}
    )

    assert [
        (crew.id, crew.base, *(time / 60 - 24 * TODAY for time in crew.standby))
        for crew in crewing.crews.values()
        if crew.standby
    ] == [
        ("R1", "A", 7, 19),
        ("R2", "A", 9, 21),
        ("R3", "B", 8, 20),
        ("R4", "A", 24 + 11, 24 + 23),
        ("R5", "B", 24 + 11, 24 + 23),
    ]


@pytest.mark.parametrize("size", [*map(any_size, range(12)), {"aircraft": 8, "days": 7}])
def test_generated_rosters_are_legal_and_a_quiet_day_is_free(size):
    instance = recovery.read(generate(size["aircraft"], (), **size | {"crews": 1}))

    result = recovery.solve(instance, method="right-shift")

    assert (list(instance.flaws), list(instance.notes)) == ([], [])
    assert (result.cost, result.counts["crews"]["contacted"]) == (0, 0)


def test_most_crews_keep_their_aircraft_and_some_are_near_a_limit():
    day = crew_day(recovery.read(generate(0, (), aircraft=30)).problem)
    logbooks = [standing.logbook for standing in day.standings.values()]
    duties = [(logbook, duty) for logbook in logbooks for duty in logbook.published]

    turns = [turn for _, duty in duties for turn in pairwise(duty.operated)]
    changes = [after.origin for before, after in turns if before.aircraft != after.aircraft]
    margins = [
        logbook.band(duty).duty_period(len(duty.legs)) - logbook.work(duty).duty_period
        for logbook, duty in duties
    ]
    assert set(changes) == {"H01"}
    assert len(changes) < len(turns) / 4
    assert 0 < sum(margin <= 30 for margin in margins) < len(margins) / 4


def test_crews_change_neither_flights_nor_bookings_and_no_disruption_changes_them():
    crewed, calm = generate(2), generate(2, ())
    problem, plain = recovery.read(crewed).problem, recovery.read(generate(2, crews=0)).problem

    def timetable(own):
        return {own.names.number(key): flight[1:5] for key, flight in own.flights.items()}

    def bookings(own):
        return [(*party[:4], len(party.legs)) for party in own.itineraries.values()]

    assert (timetable(problem), bookings(problem)) == (timetable(plain), bookings(plain))
    assert all(crewed[name] == calm[name] for name in ("crews.csv", "rosters.csv"))
