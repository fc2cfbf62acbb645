"""Workers that anneal one plan together, in both domains."""

from importlib import import_module

import pytest

import recovery
from domains.air.formats.generated import generate as generate_air
from domains.rail.generator import generate as generate_rail
from recovery.kernels.accepted_moves import pass_on
from recovery.solving.clock import Clock
from recovery.solving.driver import run_method
from recovery.solving.settings import Settings

MOVES = 3000


@pytest.fixture(params=["rail", "air"])
def meeting(request):
    """The instance, and two workers at the first plan."""
    is_rail = request.param == "rail"
    instance = recovery.read(
        generate_rail(1, trains=40, incidents=8) if is_rail else generate_air(1, crews=0)
    )
    start, worker = (
        import_module(f"domains.{request.param}.methods.{name}")
        for name in ("first_plan", "worker")
    )
    workers = []
    run_method(
        instance,
        Settings(method="search", iterations=MOVES, workers=2),
        Clock(),
        stand_in=lambda run: workers.extend(worker.new_workers(start.Start(instance, run))),
    )
    return instance, *workers


def checked_cost(instance, worker):
    return instance.check(instance.encode(worker.plan())).cost


def test_a_worker_goes_on_from_a_copy_of_the_leaders_plan(meeting):
    instance, leader, other = meeting
    other.advance(1.0, MOVES)
    leader.advance(0.0, MOVES)
    cost = leader.cost

    other.mirror(leader)
    assert other.cost == cost == pytest.approx(checked_cost(instance, other))

    other.advance(1.0, MOVES)
    assert other.cost == pytest.approx(checked_cost(instance, other))
    assert other.cost != cost == pytest.approx(checked_cost(instance, leader))


def test_tips_repeat_most_of_a_gain_in_few_moves(meeting):
    instance, leader, finder = meeting
    first, made = finder.cost, finder.advance(0.0, MOVES)

    pass_on([finder.accepted], leader.accepted)
    accepted = int(leader.accepted.counts["given"][0])
    leader.advance(0.0, accepted)

    assert 0 < accepted < made / 5
    assert first - leader.cost > 0.8 * (first - finder.cost)
    assert leader.cost == pytest.approx(checked_cost(instance, leader))
