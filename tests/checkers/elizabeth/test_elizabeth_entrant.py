"""The contest's own data, and the costs that are recorded for an entrant's plans."""

from collections import Counter
from dataclasses import replace

import pytest

from checkers.elizabeth import Plan, breakdown, check, read_incident, read_plan
from tests.shared_data import shared

COSTS = {
    "abbey_wood": ("18:15", 0, 17_058, 6_615),
    "heathrow": ("08:50", 0, 12_473, 8_055),
    "inside_cos": ("08:00", 309_132, 46_044, 22_892),
    "ill_passenger": ("08:00", 0, 31_227, 13_922),
}


@pytest.mark.parametrize("name", COSTS)
def test_the_entrant_s_costs(name):
    incident = read_incident(shared("ras2022", "incidents", name))
    plan = read_plan(shared("ras2022", "plans", f"{name}_SCHEDULE.csv.xz"))
    now, *costs = COSTS[name]

    assert incident.now == int(now[:2]) * 3600 + int(now[3:]) * 60
    assert list(breakdown(incident, plan).values()) == pytest.approx(costs, abs=0.5)
    broken = {own.rule for own in check(incident, plan).violations}
    assert "dwell" in broken
    assert "run_time" not in broken


def test_the_timetable_after_eight():
    incident = replace(read_incident(shared("ras2022/incidents/inside_cos")), realized={})
    line = incident.line
    plan = Plan({name: course.calls for name, course in line.courses.items()}, line.duties)

    assert breakdown(incident, plan) == {"skipped_stop": 0, "delay": 0, "frequency": 1080}
    broken = Counter(own.rule for own in check(incident, plan).violations if own.when > 8 * 3600)
    assert broken["run_time"] == 94
