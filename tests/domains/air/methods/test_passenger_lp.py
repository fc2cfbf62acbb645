"""The passenger LP by itself."""

import numpy as np
import pytest

import recovery
from domains.air.formats.generated import generate
from domains.air.methods.passenger_lp import PassengerLp
from domains.air.methods.planner import Planner
from domains.air.model.costs import path_costs
from domains.air.model.lookups import original_plan
from domains.air.model.network import CABINS, NONE
from recovery.kernels.rng import new_rng
from recovery.milp.building import Builder
from recovery.milp.highs import Highs
from tests.airlines import TODAY, aircraft, airline


@pytest.fixture(scope="module")
def highs():
    with Highs() as one_process:
        yield one_process


def loaded(instance, given):
    return Planner.of(instance.network, given, new_rng(0))


def checked_cost(instance, planner):
    return instance.check(instance.encode(planner.plan())).cost


def solved_lp(planner, rounds, threads=1):
    lp = PassengerLp(planner, threads)
    lp.solve(rounds, lambda: True)
    return lp


def test_the_lp_moves_a_passenger_on_to_make_room_for_a_dearer_one():
    # Flight 1 is cancelled, and the one seat of flight 2 is the only way to catch flight 4. So
    # its owner takes flight 3, 60 minutes late, for 3. That is also what another seat is worth.
    files = airline(
        "1 AAA BBB 09:00 10:00 a",
        "2 AAA BBB 11:00 12:00 b",
        "3 AAA BBB 12:00 13:00 c",
        "4 BBB CCC 12:30 13:30 b",
        fleet=[aircraft("b", "AAA", seats="0/0/1")],
        itineraries=["A 100 1 1:E 4:E", "A 100 1 2:E"],
        alt_flights=[f"1 {TODAY} -1"],
    )
    instance = recovery.read(files)
    before = loaded(instance, original_plan(instance.network))
    before.reseat()

    lp = solved_lp(before, 8)

    after = loaded(instance, before.plan()._replace(bookings=lp.bookings()))
    assert checked_cost(instance, before) == -1000 + 100 + 400 + 250
    assert checked_cost(instance, after) == -1000 + 3
    assert lp.tolls[1, 2] >= 3 - 0.01


def test_threads_that_share_the_pricing_find_the_same_paths_and_tolls():
    instance = recovery.read(generate(0, load=1.0, crews=0))
    planner = loaded(instance, instance.decode(recovery.solve(instance, method="right-shift").plan))

    alone, shared = solved_lp(planner, 8), solved_lp(planner, 8, threads=3)

    assert alone.tolls.any()
    assert np.array_equal(shared.tolls, alone.tolls)
    assert np.array_equal(shared.paths, alone.paths)


@pytest.mark.parametrize("seed", range(4))
def test_the_multipliers_reach_the_optimum_of_highs_on_the_same_paths(seed, highs):
    instance = recovery.read(generate(seed, load=1.0, crews=0))
    first_plan = recovery.solve(instance, method="right-shift").plan
    planner, network = loaded(instance, instance.decode(first_plan)), instance.network

    lp = solved_lp(planner, 40)

    builder, paths, sizes = Builder(), lp.paths, network.groups["passengers"]
    flows = builder.columns(cost=path_costs(network, planner.plan().flights, paths))
    builder.add(builder.rows(lower=sizes, upper=sizes)[paths["group"]], flows)
    cabins = builder.rows(upper=planner.schedule.sales["seats"].ravel())
    path, leg = np.nonzero(paths["flights"] != NONE)
    builder.add(cabins[(paths["flights"] * CABINS + paths["cabins"])[path, leg]], flows[path])
    cost = lp._flows["cost"] @ lp._flows["passengers"]
    assert cost == pytest.approx(highs.solve(builder.build()).objective, rel=1e-3)
