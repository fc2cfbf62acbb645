"""The work for a first plan grows with the line, and ends with the time."""

import recovery
from domains.rail.methods.first_plan import Start
from domains.rail.methods.insertion import USUAL_PUSH_SECONDS
from recovery.solving.clock import Clock
from recovery.solving.run import Run
from recovery.solving.settings import Settings
from tests.lines import example


def test_a_large_station_does_not_store_each_pair_of_track_and_platform():
    names = [str(number) for number in range(1, 41)]
    calls = [
        {"station": "A", "departure": "06:00", "platform": "1"},
        {"station": "B", "arrival": "06:10", "platform": "1", "track": "1"},
    ]
    timetable = {
        "format": "recover-timetable",
        "version": 1,
        "stations": [{"name": name, "platforms": names} for name in "AB"],
        "sections": [{"from": "A", "to": "B", "tracks": names}],
        "trains": [{"name": "Local", "calls": calls}],
    }

    graph = recovery.read(timetable).graph

    arcs = graph.operations["end_successor"] - graph.operations["first_successor"]
    assert arcs.sum() > 2 * 40 * 40
    assert len(graph.successors) <= len(graph.operations)


def test_only_an_insertion_that_is_needed_goes_on_without_time():
    instance = recovery.read(example("single-track"))
    inserter = Start(instance, Run(instance, Settings(), Clock())).inserter
    attempt = inserter.by_departure(), USUAL_PUSH_SECONDS, 1, lambda: False

    assert inserter.build(*attempt) is None
    assert inserter.build(*attempt, is_needed=True) is not None
