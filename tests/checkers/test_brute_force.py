"""The exhaustive searches against the checkers, with which they share no code."""

import copy
import random

import pytest

import checkers.displib
import recovery
from checkers.timetable import read_timetable
from recovery.text.clock import format_clock, parse_clock
from recovery.text.document import Document
from tests.brute_force import displib, service, timetable
from tests.brute_force.timetable_model import Model
from tests.checkers.timetables import call, first_example, judge, line, train

SEEDS = range(60)


@pytest.fixture(scope="module")
def solved_timetables():
    instances = map(timetable.random_instance, SEEDS)
    return [(instance, *found) for instance in instances if (found := timetable.optimum(instance))]


@pytest.mark.slow
def test_displib_optima_pass_the_checker_at_their_cost():
    solved = 0
    for instance in map(displib.random_instance, SEEDS):
        problem = checkers.displib.read_problem(Document("problem", instance))
        if found := displib.optimum(instance):
            assert checkers.displib.check(problem, Document("plan", found[1])).cost == found[0]
            solved += 1

    assert 0.75 * len(SEEDS) < solved < len(SEEDS)


def crossing(**entry):
    """Two trains that want one block at time 0, for 3 and for 6, with a release time of 1."""
    block = [{"resource": "x", "release_time": 1}]
    trains = [
        [{"successors": [1], "min_duration": run, "resources": block, **entry}, {"successors": []}]
        for run in (3, 6)
    ]
    terms = [{"type": "op_delay", "train": t, "operation": 1, "coeff": 1} for t in (0, 1)]
    return {"trains": trains, "objective": terms}


def test_displib_search_sends_the_short_run_first():
    # Short first: exits at 3 and 3 + 1 + 6. Long first: at 6 and 6 + 1 + 3.
    assert displib.optimum(crossing())[0] == 3 + 10
    assert displib.optimum(crossing(start_ub=3)) is None


def test_timetable_optima_pass_the_checker_at_their_cost(solved_timetables):
    for instance, cost, plan in solved_timetables:
        assert judge(instance, plan).cost == pytest.approx(cost, abs=1e-6)

    assert 0.75 * len(SEEDS) < len(solved_timetables) < len(SEEDS)


@pytest.mark.parametrize("seeds", [range(10), pytest.param(range(10, 120), marks=pytest.mark.slow)])
def test_best_services_pass_the_checker_at_their_cost(seeds):
    for instance, cost, plan in map(service.solved, seeds):
        assert judge(instance, plan).cost == cost


@pytest.mark.slow
def test_every_kind_of_decision_is_in_some_best_service():
    found = set()
    for instance, _, plan in map(service.solved, range(120)):
        found |= {term for term, cost in judge(instance, plan).breakdown.items() if cost}
        found |= {key for entry in plan["trains"] for key, value in entry.items() if value}

    assert found >= {"cancellation", "cut_short", "skipped_stop", "vehicle_change", "imbalance"}
    assert found >= {"empty_run", "spare", "part_of", "shunted", "own_vehicle"}


def test_timetable_search_solves_the_first_example_of_the_format():
    instance = first_example()

    assert timetable.optimum(instance)[0] == 3600


def test_timetable_search_waits_for_a_restriction_to_end():
    # Leaving on time is 20 min late at B, twice. Waiting 1 min costs that minute three times.
    slow = {
        "type": "speed_restriction",
        "between": ["A", "B"],
        "until": "08:01",
        "min_run": "30min",
    }
    instance = line(train("T", call("A", "-08:00"), call("B", "08:10-")), incidents=[slow])

    assert timetable.optimum(instance)[0] == 3 * 60


def test_generated_timetables_can_run_as_planned_but_for_conflicts():
    for instance in map(timetable.random_instance, SEEDS):
        for planned in instance["trains"]:
            alone = instance | {"trains": [planned | {"cancel_cost": None}], "costs": "balanced"}
            alone |= {"incidents": [], "connections": [], "turn_rounds": [], "now": "99:00"}
            _, plan = timetable.optimum(alone)

            assert judge(alone | {"now": None}, plan).cost == 0


def replayed(instance):
    """The checker's past and held events, numbered as the search numbers them."""
    trains = read_timetable(Document("line.json", instance)).trains.values()
    events = [e for t in trains for c in t.calls for e in (c.arrival, c.departure) if e]
    past = {n: event.happened_at for n, event in enumerate(events, 1) if event.is_past}
    return past, {n for n, event in enumerate(events, 1) if event.is_overdue} - past.keys()


@pytest.mark.slow
def test_search_and_checker_replay_the_same_past():
    seeds, held, released = range(300), 0, 0
    for instance in map(timetable.random_instance, seeds):
        model = Model(instance, set())

        if replayed(instance) != (model.past, model.held):
            # Only the checker takes a guess back, and only one that would have left no plan.
            assert timetable.optimum(instance) is None
            assert any("taken to be held" in note for note in recovery.read(instance).notes)
        held += bool(model.held)
        if not instance.get("incidents"):
            released += any(time > model.planned[event] for event, time in model.past.items())

    assert held > len(seeds) / 6
    assert released > 0


def test_search_and_checker_agree_on_plans_near_the_optimum(solved_timetables):
    """So the search overlooks no plan that the checker would accept."""
    rng, valid = random.Random(0), 0
    for instance, least, best in solved_timetables:
        cancelled = {planned["name"] for planned in best["trains"] if "cancelled" in planned}
        model = Model(instance, cancelled)
        for _ in range(20 if model.routes else 0):
            plan = nudged(best, rng)
            cost = judge(instance, plan).cost

            assert cost == pytest.approx(cost_in(model, plan), abs=1e-6)
            assert cost is None or cost >= least - 1e-6
            valid += cost is not None

    assert valid > 100


def nudged(plan, rng):
    """The plan with another platform or track, or with some events of one train moved."""
    plan = copy.deepcopy(plan)
    calls = rng.choice([planned["calls"] for planned in plan["trains"] if "calls" in planned])
    if rng.random() < 0.3:
        chosen, key = rng.choice(
            [(c, key) for c in calls for key in ("platform", "track") if key in c]
        )
        chosen[key] = rng.choice(["1", "2", "north", "south", "main", "relief"])
        return plan
    events = [(c, key) for c in calls for key in ("arrival", "departure") if key in c]
    shift, first = rng.choice([-30, -1, 1, 1, 10, 30, 60, 300]), rng.randrange(len(events))
    for chosen, key in events[first : rng.choice([first + 1, None, None])]:
        chosen[key] = format_clock(parse_clock(chosen[key]) + shift)
    return plan


def cost_in(model, plan):
    """What the search's own model makes of a plan: its cost, or None."""
    times = list(model.earliest)
    calls = {planned["name"]: planned.get("calls") for planned in plan["trains"]}
    for name, written in calls.items():
        for planned, new in zip(model.trains[name].calls, written or (), strict=False):
            for key in {"arrival", "departure"} & new.keys():
                times[getattr(planned, key)] = parse_clock(new[key])

    def hold(demands):
        return all(times[later] >= times[event] + gap for event, later, gap in demands)

    def is_taken(route):
        places = [(new.get("platform"), new.get("track")) for new in calls[route.train.name]]
        same_places = places == list(zip(route.platforms, route.tracks, strict=True))
        return same_places and hold(route.demands)

    routes, choices = [], list(model.choices)
    for options in model.routes:
        route = next(filter(is_taken, options), None)
        if route is None or not model.finds_its_vehicle(route, routes):
            return None
        choices += route.choices + model.orders(route, routes)
        routes.append(route)
    fees = [min((fee for fee, more in choice if hold(more)), default=None) for choice in choices]
    too_early = any(time < bound for time, bound in zip(times, model.earliest, strict=True))
    if None in fees or too_early or not hold(model.demands):
        return None
    return float(model.price + sum(fees) + sum(r.price for r in routes) + model.delay_cost(times))
