"""Putting a railway together."""

from collections.abc import Collection
from random import Random
from typing import Any

from domains.rail.generator import entries
from domains.rail.generator.incidents import Incidents
from domains.rail.generator.junction import draw_junction
from domains.rail.generator.links import draw_connections, draw_turn_rounds
from domains.rail.generator.pathing import plan_paths
from domains.rail.generator.services import draw_trains
from domains.rail.generator.track_layout import OPPOSITE_SEPARATION_S, SEPARATION_S, draw_layout
from domains.rail.generator_options import GENERATOR
from recovery.text.clock import format_clock, format_duration
from recovery.text.errors import InputError


def generate(
    seed: int = 0, disruptions: Collection[str] = GENERATOR.default_disruptions, **parameters: float
) -> dict[str, Any]:
    """The JSON data of a timetable or a junction, for the options of `recover generate rail`.

    Without incidents the original timetable is valid and costs 0; with them, its order of trains
    still gives a plan. The kinds of disruption change nothing but the incidents.
    """
    size = GENERATOR.checked(disruptions, parameters)
    if size["min_delay"] > size["max_delay"]:
        problem = f"{size['min_delay']} is more than --max-delay, which is {size['max_delay']}."
        raise InputError("--min-delay", f"{problem} Lower the one or raise the other.")
    if size["track_circuits"]:
        return draw_junction(seed, size, disruptions)

    def rng_for(purpose: str) -> Random:
        """One stream for each purpose, so that one option changes little else."""
        return Random(f"{seed} {purpose}")

    layout = draw_layout(rng_for("network"), size)
    trains = draw_trains(rng_for("services"), layout, size)
    occupancy = plan_paths(trains, size["reserve"])
    turns = list(draw_turn_rounds(rng_for("turn-rounds"), trains, occupancy, size["turn_rounds"]))
    connections = draw_connections(rng_for("connections"), trains, size["connections"])
    incidents = Incidents(rng_for("now"), trains, occupancy, size)
    kinds = [kind for kind in GENERATOR.disruptions if kind in disruptions]
    return {
        "format": "recover-timetable",
        "version": 2,
        "name": f"A generated railway of {len(layout.stations)} stations, seed {seed}",
        "note": "Generated data: the network, its trains and the incidents are invented.",
        "now": format_clock(incidents.now),
        "costs": "balanced",
        "defaults": {
            "separation": format_duration(SEPARATION_S),
            "opposite_separation": format_duration(OPPOSITE_SEPARATION_S),
            "max_wait": "24h",  # as in the thesis, trains may wait on the line
        },
        "incidents": [each for kind in kinds for each in incidents.draw(rng_for(kind), kind)],
        "stations": list(map(entries.station_entry, layout.stations)),
        "sections": list(map(entries.section_entry, layout.sections)),
        "trains": list(map(entries.train_entry, trains)),
        "connections": list(map(entries.connection_entry, connections)),
        "turn_rounds": list(map(entries.turn_round_entry, turns)),
    }
