"""Short runs that between them call every entry of the rail kernels."""

import json
from importlib import resources

from recovery import solve


def rehearse() -> None:
    line = json.loads((resources.files("instances.rail") / "valley-line.json").read_bytes())
    solve(line, iterations=20_000, workers=1)
    solve(line, method="iterated-greedy", iterations=1, workers=1)
    origin, *_, destination = (station["name"] for station in line["stations"])
    demand = [{"origin": origin, "destination": destination, "hour": 8, "journeys": 10}]
    solve(line | {"demand": demand}, method="search", iterations=100, workers=1)
