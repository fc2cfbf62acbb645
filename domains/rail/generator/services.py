"""The trains that are wanted: services that run to and fro between two main stations.

Services have about six trains. Expresses get their paths first, then regional trains, then freight.
The thesis modelled Chile as double track throughout; our preset is mostly single.
"""

from collections.abc import Iterator, Mapping
from random import Random

from domains.rail.generator.track_layout import Section, Station, TrackLayout
from domains.rail.generator.trains import EXPRESS, FREIGHT, REGIONAL, Call, Train, TrainClass

MIX = (REGIONAL, EXPRESS, FREIGHT, REGIONAL, EXPRESS, REGIONAL, FREIGHT)
TRAINS_PER_SERVICE = 6
ROUTES_TRIED = 20
FIRST_HOUR = 6
"""The hour at which a timetable of less than a day begins."""
UNSERVED_BONUS = 0.5
"""What a section that has no train yet is worth, in stations off the wanted length."""


def draw_trains(rng: Random, layout: TrackLayout, size: Mapping[str, float]) -> list[Train]:
    """The trains. Each has only the time at which it would like to leave."""
    total = int(size["trains"])
    services = max(min(3, total // 2), round(total / TRAINS_PER_SERVICE))
    ends = [station for station in layout.stations if station.is_main and station.inward]
    trains, served, calls = list[Train](), set[Section](), 0
    for number in range(services):
        kind, count = MIX[number % len(MIX)], (total - len(trains)) // (services - number)
        # Later services make up for what earlier ones were too long or too short.
        mean = (size["calls"] * total - calls) / (total - len(trains))
        reach = kind.reach if number < services - 2 else 1
        route = _route(rng, ends, mean * reach, served)
        served.update(route)
        calls += count * (len(route) + 1)
        trains += _service(rng, kind, route, count, size)
    return trains


def _route(rng: Random, ends: list[Station], calls: float, served: set[Section]) -> list[Section]:
    def misfit(route: list[Section]) -> float:
        unserved = sum(section not in served for section in route)
        return abs(len(route) + 1 - calls) - UNSERVED_BONUS * unserved

    tried = rng.sample(ends, min(len(ends), ROUTES_TRIED))
    return min((route for end in tried for route in _routes_to(end)), key=misfit)


def _routes_to(end: Station) -> Iterator[list[Section]]:
    """The routes from each main station further in, so that no train reverses at a fork."""
    route: list[Section] = []
    while end.inward:
        route.append(end.inward)
        end = end.inward.inner
        if end.is_main:
            yield route[::-1]


def _service(
    rng: Random, kind: TrainClass, route: list[Section], count: int, size: Mapping[str, float]
) -> Iterator[Train]:
    stations = [route[0].inner, *(section.outer for section in route)]
    stops = [rng.random() < (kind.main_stops if s.is_main else kind.minor_stops) for s in stations]
    stops[0] = stops[-1] = True
    start_s = 3600 * FIRST_HOUR if size["hours"] < 24 else 0
    first_way = rng.choice((1, -1))
    for way, runs in ((first_way, count - count // 2), (-first_way, count // 2)):
        for run in range(runs):
            calls = [Call(*call) for call in zip(stations, stops, strict=True)][::way]
            train = Train(kind, kind.speed * size["speed_kmh"], way == 1, calls, route[::way])
            journey_s = sum(train.min_run_s(n) + train.min_dwell_s(n) for n in range(len(route)))
            span_s = max(0, 3600 * size["hours"] - journey_s * (1 + size["reserve"]))
            calls[0].departure = start_s + int(span_s * (run + rng.random()) / runs) // 60 * 60
            yield train
