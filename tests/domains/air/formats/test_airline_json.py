"""The airline format as one JSON file."""

import json

import jsonschema
import pytest

import recovery
from domains.air.formats.airline.schema import json_schema
from tests.domains.air.schedules import EVERYTHING, converted, faults
from tests.lines import EXAMPLES

AIR = EXAMPLES.parent / "air"
SHIPPED = "own-schedule", "small-airline", "small-roadef"
SCHEMA = json.loads((AIR / "airline.schema.json").read_text())
FLIGHT = {
    **{"flight": "AF1", "origin": "CDG", "destination": "NCE", "aircraft": "F-GKXA"},
    **{"departure": "2025-03-10T12:00Z", "arrival": "2025-03-10T13:30Z", "passengers": 100},
}
DAY = {
    **{"$schema": "airline.schema.json", "format": "airline", "version": 2, "flights": [FLIGHT]},
    "aircraft": [{"aircraft": "F-GKXA", "model": "A320", "seats": 174}],
}


def test_the_shipped_schema_is_the_models():
    assert json_schema() == SCHEMA


@pytest.mark.parametrize("source", [EVERYTHING, DAY, *(AIR / name for name in SHIPPED)])
def test_what_is_written_fits_the_schema_and_means_the_same(source, tmp_path):
    instance = recovery.read(source)

    copy = converted(instance, "json", tmp_path / "day.json")

    jsonschema.validate(json.loads((tmp_path / "day.json").read_text()), SCHEMA)
    assert copy.problem.flights == instance.problem.flights
    costs = {recovery.solve(own, method="right-shift").cost for own in (copy, instance)}
    assert len(costs) == 1


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"flights": [FLIGHT | {"pasengers": 1}]}, 'Did you mean "passengers"'),
        ({"flights": [FLIGHT | {"passengers": -1}]}, "flights[0].passengers"),
        ({"flights": [FLIGHT | {"aircraft": "F-GKXB"}]}, 'Did you mean "F-GKXA"'),
        ({"version": 3}, "newer"),
    ],
)
def test_a_fault_is_named(change, words):
    assert words in faults(DAY | change)[0]
