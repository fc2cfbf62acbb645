"""Short runs that between them call every entry of the rail kernels."""

import json

from domains.rail import DOMAIN
from recovery import solve


def rehearse() -> None:
    line = json.loads((DOMAIN.example_folder / "valley-line.json").read_bytes())
    solve(line, iterations=20_000, workers=1)
    solve(line, method="iterated-greedy", iterations=1, workers=1)
    origin, *_, destination = (station["name"] for station in line["stations"])
    demand = [{"origin": origin, "destination": destination, "hour": 8, "journeys": 10}]
    solve(line | {"demand": demand}, method="search", iterations=100, workers=1)
