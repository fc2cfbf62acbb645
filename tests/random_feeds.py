"""Small random GTFS feeds, with every feature that bears on the line, and random line tables."""

import random

from tests.feeds import write_feed

PLACES = {"A": (0, 0), "B": (0, 1), "C": (0, 2), "D": (0, 3), "E": (0, 4), "F": (1, 2), "G": (2, 2)}
WAYS = ("ABCDE", "ABCFG", "EDCFG", "ABCDEDC")
STATION_VALUES = {
    "platforms": (1, 2, 3, 6),
    "crossovers": ("yes", "no", "no", "assumed"),
    "sidings": (0, 1, 2),
    "turn_round": ("1min", "10min"),
    "can_turn": ("yes", "no", "assumed"),
    "spares": (0, 2),
    "capacity": (2, 5),
    "separation": ("1s", "2min"),
}
SECTION_VALUES = {
    "tracks": (1, 2, 3, 4),
    "direction": ("both", "one_way", "one_way", "forward"),
    "capacity": (2, 5),
    "max_wait": ("0", "5min"),
}


def write_random_feed(folder, rng: random.Random):
    stops = ["stop_id,stop_name,stop_lat,stop_lon,parent_station,platform_code"]
    for name, (north, east) in PLACES.items():
        place = f"{name},{52 + north / 30},{21 + east / 20}"
        stops += [f"{name},{place},,", *(f"{name}{n},{place},{name},{n}" for n in (1, 2))]
    trips, times = ["route_id,service_id,trip_id,block_id"], []
    codes = rng.choice([[""], ["", "1", "2"]])
    start, runs = rng.choice([8 * 60, 23 * 60 + 20]), list[list[tuple[str, int, int]]]()
    for number in range(rng.randint(1, 14)):
        runs.append(_calls(rng, start, runs))
        route, block = rng.choice("rrrrrm"), rng.choice(["", "", "", "u", "v"])
        trips.append(f"{route},week,t{number},{block}")
        times += (
            f"t{number},{_clock(arrival)},{_clock(departure)},{station}{rng.choice(codes)},{place}"
            for place, (station, arrival, departure) in enumerate(runs[-1])
        )
    transfers = ["from_stop_id,to_stop_id,from_trip_id,to_trip_id,transfer_type", "C,C,,,1"]
    for _ in range(rng.choice([0, 3, 12])):
        at, one, other = (
            rng.choice(["", *PLACES]),
            rng.randrange(len(runs)),
            rng.randrange(len(runs)),
        )
        transfers.append(f"{at},{at},t{one},t{other},{rng.choice('13445')}")
    return write_feed(
        folder,
        routes="route_id,route_type\nr,2\nm,1",
        stops="\n".join(stops),
        trips="\n".join(trips),
        stop_times="\n".join(["trip_id,arrival_time,departure_time,stop_id,stop_sequence", *times]),
        transfers="\n".join(transfers),
    )


def random_table(rng: random.Random) -> str:
    columns = list({**STATION_VALUES, **SECTION_VALUES})
    rows = [",".join(["from", "to", *columns])]
    for place in ("A,", "B,", "C,", "D,", "E,", "A,B", "C,B", "C,D", "C,F"):
        values = STATION_VALUES if place.endswith(",") else SECTION_VALUES
        own = {column: rng.choice(values[column]) for column in values if rng.random() < 0.15}
        rows.append(",".join([place, *(str(own.get(column, "")) for column in columns)]))
    return "\n".join(rows)


def _calls(rng, start, earlier):
    """Some trips begin as an earlier one does, so that they run coupled."""
    way = rng.choice(WAYS)[:: rng.choice([1, -1])]
    first = rng.randrange(len(way) - 1)
    way, clock = way[first : rng.randint(first + 2, len(way))], start + rng.randrange(90)
    calls = []
    if earlier and rng.random() < 0.25:
        calls = rng.choice(earlier)[: rng.randint(2, 4)]
        station, arrival, _ = calls.pop()
        clock = arrival + rng.choice([0, 2, 5])
        calls.append((station, arrival, clock))
        way = rng.choice([own for own in WAYS if station in own]).partition(station)[2]
    for station in way:
        if station in (way[0], way[-1]) or rng.random() < 0.85:
            arrival = clock + rng.choice([4, 5, 6, 9])
            clock = arrival + rng.choice([0, 0, 1, 4])
            calls.append((station, arrival, clock))
    return calls


def _clock(minutes):
    return f"{minutes // 60}:{minutes % 60:02}:00"
