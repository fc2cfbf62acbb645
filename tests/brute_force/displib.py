"""Tiny DISPLIB problems, and their exact optima.

The search tries every list of events, each at the earliest time that the list allows. No cost
falls with time and no latest start is easier to keep later, so one of these plans is optimal.
"""

import random
from functools import cache

UNSTARTED = -1


def random_instance(seed):
    rng = random.Random(seed)
    resources = [f"r{number}" for number in range(rng.randint(2, 5))]
    count = rng.choice([2, 3, 3, 3, 4])
    longest = {2: 8, 3: 6, 4: 4}[count]
    sizes = [1 if rng.random() < 0.03 else rng.randint(3, longest) for _ in range(count)]
    instant_swaps = rng.random() < 0.4
    trains = [_random_train(rng, size, resources, instant_swaps) for size in sizes]
    objective = [
        _random_term(rng, train, operation)
        for train, size in enumerate(sizes)
        for operation in range(size)
        if rng.random() < (0.9 if operation == size - 1 else 0.2)
    ]
    return {"trains": trains, "objective": objective}


def optimum(instance):
    """The least cost and a solution that has it, or None if there is no solution."""
    trains = instance["trains"]
    terms = {(term["train"], term["operation"]): term for term in instance["objective"]}

    @cache
    def finish(clock, at, ready, shut):
        """`ready`: when each train may move on. `shut`: (resource, last holder, free from)."""
        moves = [
            (train, to) for train, index in enumerate(at) for to in _next(trains[train], index)
        ]
        if not moves:
            return 0, ()
        best = None
        for train, to in moves:
            state = _after_move(trains, clock, at, ready, shut, train, to)
            if state and (rest := finish(*state)):
                cost = _price(terms.get((train, to)), state[0]) + rest[0]
                if best is None or cost < best[0]:
                    best = cost, ((state[0], train, to), *rest[1])
        return best

    found = finish(0, (UNSTARTED,) * len(trains), (0,) * len(trains), frozenset())
    if found is None:
        return None
    events = [{"time": time, "train": train, "operation": to} for time, train, to in found[1]]
    return found[0], {"objective_value": found[0], "events": events}


def _next(operations, index):
    return [0] if index == UNSTARTED else operations[index]["successors"]


def _held(operations, index):
    return [] if index == UNSTARTED else operations[index].get("resources", [])


def _after_move(trains, clock, at, ready, shut, train, to):
    """The state once `train` has started operation `to` as early as it can, or None."""
    operation = trains[train][to]
    needed = {item["resource"] for item in _held(trains[train], to)}
    for other, index in enumerate(at):
        if other != train and any(i["resource"] in needed for i in _held(trains[other], index)):
            return None
    releases = [until for resource, by, until in shut if by != train and resource in needed]
    time = max(clock, ready[train], operation.get("start_lb", 0), *releases)
    if time > operation.get("start_ub", time):
        return None
    left = [
        (item["resource"], train, time + item.get("release_time", 0))
        for item in _held(trains[train], at[train])
    ]
    at, ready = list(at), [max(moment, time) for moment in ready]
    at[train] = to
    ready[train] = time + (operation.get("min_duration", 0) if operation["successors"] else 0)
    return time, tuple(at), tuple(ready), frozenset(s for s in (*shut, *left) if s[2] > time)


def _price(term, time):
    if term is None or time < term.get("threshold", 0):
        return 0
    return term.get("increment", 0) + term.get("coeff", 0) * (time - term.get("threshold", 0))


def _random_train(rng, size, resources, instant_swaps):
    operations = []
    for index, successors in enumerate(_random_graph(rng, size)):
        operation = {"successors": successors}
        if rng.random() < 0.9:
            operation["min_duration"] = rng.choice([0, 1, 2, 3, 5, 8])
        if rng.random() < 0.2:
            operation["start_lb"] = rng.randint(0, 4 * index + 4)
        if index == 0 and rng.random() < 0.6:
            operation["start_ub"] = operation.get("start_lb", 0)
        elif rng.random() < 0.08:
            operation["start_ub"] = operation.get("start_lb", 0) + rng.randint(2, 8 * index + 8)
        if rng.random() < (0.04 if not successors else 0.25 if index == 0 else 0.9):
            # Drawn with replacement: an operation may list one resource twice.
            names = rng.choices(resources, k=rng.choice([1, 1, 1, 2]))
            operation["resources"] = [_random_use(rng, name, instant_swaps) for name in names]
        operations.append(operation)
    return operations


def _random_graph(rng, size):
    """Successor lists with one entry and one exit."""
    graph = [{rng.randint(index + 1, min(index + 2, size - 1))} for index in range(size - 1)]
    for index in range(1, size):
        if not any(index in successors for successors in graph) or rng.random() < 0.1:
            graph[rng.randint(max(0, index - 2), index - 1)].add(index)
    return [*map(sorted, graph), []]


def _random_use(rng, name, instant_swaps):
    if instant_swaps or rng.random() < 0.4:
        return {"resource": name}
    return {"resource": name, "release_time": rng.choice([0, 1, 2, 3, 7])}


def _random_term(rng, train, operation):
    term = {"type": "op_delay", "train": train, "operation": operation}
    if rng.random() < 0.7:
        term["threshold"] = rng.randint(0, 3 * operation + 2)
    if rng.random() < 0.85:
        term["coeff"] = rng.randint(1, 4)
    if rng.random() < 0.35:
        term["increment"] = rng.randint(1, 15)
    return term
