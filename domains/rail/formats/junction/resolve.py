"""From a file to a junction whose names are all known, and whose routes fit their trains."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace

from domains.rail.formats.junction import schema
from domains.rail.problem.junction import Block, Connection, Junction, Route, Stop, Train
from recovery.text.document import Document
from recovery.text.faults import Faults
from recovery.text.spot import Spot
from recovery.text.validation import require_known_version, sound_part

NO_TRAIN = "there is no train"
Forms = dict[Train, tuple[Train, int]]
"""The train that each one's rolling stock forms, and the least time for that."""


def resolve(document: Document) -> Junction:
    require_known_version(document, schema.VERSION)
    faults, trains, connections = Faults(), dict[str, Train](), []
    file, document = sound_part(schema.JunctionFile, document, faults)
    routes = _routes(file, top := Spot(document), faults)
    for number, written in enumerate(file.trains):
        spot = top / "trains" / number
        with faults.caught(written.name):
            (spot / "name").define(written.name, _train(written, routes, file, spot), trains)
    forms: Forms = {}
    for number, reuse in enumerate(file.reuses):
        with faults.caught():
            _add_reuse(reuse, trains, forms, top / "reuses" / number)
    vehicles = list(_vehicles(trains.values(), forms))
    trains |= {train.name: train for vehicle in vehicles for train in vehicle}
    for number, change in enumerate(file.connections):
        with faults.caught():
            connections.append(_connection(change, trains, top / "connections" / number))
    faults.raise_any()
    listed = list(trains.values())
    return Junction(file.name, file.aspects - 2, file.formation, listed, vehicles, connections)


def _routes(file: schema.JunctionFile, top: Spot, faults: Faults) -> dict[str, list[schema.Block]]:
    blocks, routes = dict[str, schema.Block](), dict[str, list[schema.Block]]()
    spellings: dict[str, str] = {}
    for number, block in enumerate(file.blocks):
        spot = top / "blocks" / number
        with faults.caught(block.name):
            _require_sound(block, spellings, spot)
            (spot / "name").define(block.name, block, blocks)
    for number, route in enumerate(file.routes):
        spot = top / "routes" / number
        with faults.caught(route.name):
            (spot / "name").define(route.name, _blocks_of(route, blocks, spot), routes)
    return routes


def _require_sound(block: schema.Block, spellings: dict[str, str], spot: Spot) -> None:
    for circuit in block.circuits:
        if (other := spellings.setdefault(circuit.strip().casefold(), circuit)) != circuit:
            problem = f'"{circuit}" and "{other}" would be two circuits, with no conflict.'
            raise (spot / "circuits").error(f"{problem} Spell them alike, or less alike.")
    for key, by_type in ("running", block.running), ("clearing", block.clearing):
        for kind, seconds in by_type.items():
            (spot / key / kind).look_up(kind, block.running, "there are no running times for")
            if len(seconds) != len(block.circuits):
                problem = f"the block has {len(block.circuits)} circuits. Give seconds for each."
                raise (spot / key / kind).error(problem)


def _blocks_of(
    route: schema.Route, known: dict[str, schema.Block], spot: Spot
) -> list[schema.Block]:
    names = enumerate(route.blocks)
    blocks = [(spot / "blocks" / n).look_up(name, known, "there is no block") for n, name in names]
    for circuit, count in Counter(c for block in blocks for c in block.circuits).most_common(1):
        if count > 1:
            raise spot.error(f'it has circuit "{circuit}" twice. Split the train, with a re-use.')
    return blocks


def _train(
    written: schema.Train,
    known: dict[str, list[schema.Block]],
    file: schema.JunctionFile,
    spot: Spot,
) -> Train:
    own: dict[str, Block] = {}
    routes, stops = dict[str, Route](), dict[str, schema.Stop]()
    for number, stop in enumerate(written.stops):
        (spot / "stops" / number / "name").define(stop.name, stop, stops)
    for number, name in enumerate(written.routes):
        listed = (spot / "routes" / number).look_up(name, known, "there is no route")
        for new in (new for new in listed if new.name not in own):
            own[new.name] = _block(new, written.kind, file.release, spot / "type")
        blocks = [own[block.name] for block in listed]
        routes[name] = Route(name, blocks, _stopping_blocks(name, blocks, written.stops, spot))
    planned, time = routes[written.routes[0]], written.entry
    stop_at = dict(zip(planned.stops, written.stops, strict=True))
    for place, block in enumerate(planned.blocks):
        time += sum(block.running)
        if place in stop_at:
            time = max(time + stop_at[place].dwell, stop_at[place].departure)
    exit_ = time if written.exit is None else written.exit
    calls = [Stop(stop.name, stop.dwell, stop.departure) for stop in written.stops]
    return Train(written.name, written.weight, written.entry, exit_, [*routes.values()], calls)


def _block(written: schema.Block, kind: str, release: int, spot: Spot) -> Block:
    running = spot.look_up(kind, written.running, f"block {written.name} has no running times for")
    clearing = written.clearing.get(kind) or [0] * len(running)
    release_after = tuple(seconds + (written.release or release) for seconds in clearing)
    return Block(written.name, tuple(written.circuits), tuple(running), release_after)


def _stopping_blocks(
    route: str, blocks: list[Block], stops: list[schema.Stop], spot: Spot
) -> list[int]:
    places: list[int] = []
    for number, stop in enumerate(stops):
        met = [
            (n, c) for n, block in enumerate(blocks) for c in block.circuits if c in stop.circuits
        ]
        at = spot / "stops" / number
        if len(met) != 1:
            raise at.error(f"route {route} has {len(met)} of these circuits. Give it exactly one.")
        ((place, circuit),) = met
        if circuit != blocks[place].circuits[-1] or place == len(blocks) - 1:
            problem = f'on route {route}, no signal stands at the end of "{circuit}".'
            raise at.error(f"{problem} Name the last circuit of a block before the route's last.")
        if places and place <= places[-1]:
            raise at.error(f"route {route} has the stops in another order. List them as it does.")
        places.append(place)
    return places


def _ends(written: schema.Reuse, trains: dict[str, Train], spot: Spot) -> tuple[Train, Train]:
    first = (spot / "from").look_up(written.first, trains, NO_TRAIN)
    second = (spot / "to").look_up(written.second, trains, NO_TRAIN)
    if first is second:
        raise (spot / "to").error(f"{first.name} is on both sides. Name another train.")
    return first, second


def _from(train: Train, forms: Forms) -> list[Train]:
    vehicle = [train]
    while vehicle[-1] in forms:
        vehicle.append(forms[vehicle[-1]][0])
    return vehicle


def _vehicles(trains: Iterable[Train], forms: Forms) -> Iterator[list[Train]]:
    """Each vehicle's trains in order, as copies that know the train they form."""
    formed = {second for second, _ in forms.values()}
    for first in (train for train in trains if train not in formed):
        *earlier, last = _from(first, forms)
        vehicle = [last]
        for train in reversed(earlier):
            vehicle.insert(0, replace(train, forms=vehicle[0], turning_time=forms[train][1]))
        yield vehicle


def _add_reuse(written: schema.Reuse, trains: dict[str, Train], forms: Forms, spot: Spot) -> None:
    first, second = _ends(written, trains, spot)
    if first in forms or any(formed is second for formed, _ in forms.values()):
        raise spot.error(
            "a train forms at most one, and is formed by at most one. Keep one re-use."
        )
    if first in _from(second, forms):
        raise spot.error(f"the re-uses from {second.name} lead back to it. Remove one of them.")
    end, start = first.routes[0].circuits[-1], second.routes[0].circuits[0]
    if end != start:
        problem = (
            f'{first.name} is planned to end on "{end}", but {second.name} starts on "{start}".'
        )
        raise spot.error(f"{problem} List routes that meet first.")
    forms[first] = second, written.min_time


def _connection(written: schema.Connection, trains: dict[str, Train], spot: Spot) -> Connection:
    def stop_of(train: Train, name: str | None, key: str) -> int | None:
        places = {stop.name: place for place, stop in enumerate(train.stops)}
        return (
            None
            if name is None
            else (spot / key).look_up(name, places, f"{train.name} has no stop")
        )

    feeder, onward = _ends(written, trains, spot)
    from_stop = stop_of(feeder, written.from_stop, "from_stop")
    to_stop = stop_of(onward, written.to_stop, "to_stop")
    return Connection(feeder, from_stop, onward, to_stop, written.min_time)
