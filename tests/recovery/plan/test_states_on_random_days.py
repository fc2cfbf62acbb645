"""From round to round in both domains, an order's state is against the orders that were given."""

import json
import re
from collections import Counter
from itertools import pairwise
from random import Random

import pytest

import recovery
from recovery.text.clock import format_clock
from tests.afternoons import Afternoon
from tests.brute_force.airline_generator import tiny_airline
from tests.brute_force.crew_generator import tiny_crewed_airline
from tests.lines import line, train
from tests.service_days import play

SEEDS = 8
CODE = re.compile(r"--\w|\d{4}-\d\d-\d\dT|\b[IFP]\d+(, \w+)* (is|are) lifted")


def solved(instance):
    return recovery.solve(instance, method="search", iterations=300, workers=1)


def services(seed, _):
    """Each day is a reader for the next round, and the day's results."""
    rounds = list(play(seed))
    return (
        lambda plan, **news: recovery.read(rounds[0].line, incidents=news, issued=plan),
        [own.result for own in rounds if own.result.plan],
    )


def followed(seed, folder):
    calls = "A 08:{:02}, B 08:{:02} 08:{:02}, C 08:{:02}".format
    trains = [
        train(f"T{n}", calls(6 * n, 6 * n + 3, 6 * n + 4, 6 * n + 8)) | {"trip_id": f"t{n}"}
        for n in range(8)
    ]
    data = line(*trains, stations="ABC", section={"tracks": ["1", "2"]}) | {
        "version": 2,
        "date": "2025-03-10",
        "timezone": "UTC",
    }
    afternoon = Afternoon(recovery.read(data).timetable.published, 8 * 3600, 8 * 3600 + 2400, seed)

    def read(plan, **news):
        return recovery.read(data, incidents=news, issued=plan)

    results = [solved(read(None, close="B..C,08:05-08:30", now=format_clock(8 * 3600)))]
    for snapshot in afternoon.snapshots(every=400):
        (feed := folder / f"{seed}-{snapshot.now}.pb").write_bytes(snapshot.content)
        lift = {"lift": "I1"} if len(results) == 2 + seed % 3 else {}
        results.append(solved(read(results[-1].plan, realtime=str(feed), **lift)))
    return read, results


def airline_day(airline, seed):
    rng, instance = Random(seed), airline.read()
    problem, results, now = instance.problem, [solved(instance)], instance.problem.start
    stamp = problem.names.stamp
    for _ in range(4 if results[0].plan else 0):
        now += rng.choice([0, 10, 45, 90])
        flight = problem.names.label(rng.choice(list(problem.flights)))
        period = f"{stamp(now + 20)}..{stamp(now + 150)}"
        choices = [
            *2 * [{"lift": "all"}],
            {"delay": f"{flight}={rng.choice([20, 50])}min"},
            {"cancel": flight},
            {"ground": f"{rng.choice(list(problem.aircraft))},{period}"},
            {"capacity": f"{rng.choice(list(problem.airports))},{period},closed"},
            *([{"sick": rng.choice(list(problem.crewing.crews))}] * 2 if problem.crewing else []),
        ]
        try:
            result = solved(airline.read(results[-1].plan, now=stamp(now), **rng.choice(choices)))
        except recovery.InputError:
            continue
        results += [result] if result.plan else []
    return airline.read, [own for own in results if own.plan]


DAYS = {
    "services": services,
    "feeds": followed,
    "airlines": lambda seed, _: airline_day(tiny_airline(seed), seed),
    "crews": lambda seed, _: airline_day(tiny_crewed_airline(seed), seed),
}


@pytest.fixture(autouse=True)
def hasty_search(monkeypatch):
    monkeypatch.setattr("domains.rail.methods.service.search.IDLE_CALLS", 60)
    monkeypatch.setattr("domains.rail.methods.service.search.FRUITLESS_TRIALS", 6)


def faults_of(issued, result):
    """Only an order that was due may stand in other words: those for what is left of it."""
    given = [own for own in issued.orders if own.state != "withdrawn"]
    words = {own.instruction for own in given}
    begun = {own.actor for own in given if own.time <= result._instance.present}
    for order in result.orders:
        is_given = order.instruction in words
        if order.state == "standing" and not (is_given or order.actor in begun):
            yield order.text, "stands, but was not given"
        if order.state == "withdrawn" and not is_given:
            yield order.text, "is withdrawn, but was not given"
        if order.state == "standing" and order.instruction.startswith(("Resume norm", "Return")):
            yield order.text, "answers this round's news, but stands"
        if order.amends and order.amends not in words - {order.instruction}:
            yield order.text, f"amends {order.amends}"
        if CODE.search(f"{order.text} {order.reason}"):
            yield order.text, order.reason
    filed = result._instance.published.as_recorded(result.plan).briefing(result.plan).actions
    if [own.as_json() for own in filed] != [own.as_json() for own in result.orders]:
        yield "the plan on file", "has other orders"


def without_orders(plan):
    """The plan as one that was stopped, or an alternative, records it."""
    record = json.loads(plan["incidents.json"]) if "incidents.json" in plan else dict(plan)
    record["situation"] = {key: own for key, own in record["situation"].items() if key != "orders"}
    return {**plan, "incidents.json": json.dumps(record)} if "incidents.json" in plan else record


def calm_faults_of(read, issued):
    """With no news every order stands, whether or not the issued plan records its orders."""
    for plan in issued.plan, without_orders(issued.plan):
        orders = read(plan, now=issued.situation.now.text).orders_for(plan)
        yield from ((own.text, f"is {own.state}") for own in orders if own.state != "standing")


@pytest.mark.parametrize("days", DAYS)
def test_only_what_was_given_stands_or_is_withdrawn_and_in_plain_words(days, tmp_path):
    faults, states = [], Counter()
    for seed in range(SEEDS):
        read, results = DAYS[days](seed, tmp_path)
        for issued, result in pairwise(results):
            faults += ((seed, *own) for own in faults_of(issued, result))
            faults += ((seed, *own) for own in calm_faults_of(read, result))
            states.update("withdrawn" if own.amends else own.state for own in result.orders)

    assert faults == []
    assert states["standing"] and states["withdrawn"]
