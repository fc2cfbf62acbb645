"""A breakdown at a train's origin, or at the terminus where it turns round."""

import pytest

import recovery
from tests.checkers.timetables import call, line, rules, train


def shuttle(*incidents):
    """Out arrives at 08:10 and forms Back, which leaves at 08:20 and needs 5 min to turn."""
    return line(
        train("Out", call("A", "-08:00"), call("B", "08:10-")),
        train("Back", call("B", "-08:20"), call("A", "08:30-")),
        train("Next", call("A", "-08:03"), call("B", "08:13-", platform="2", track="2")),
        turn_rounds=[{"from": "Out", "to": "Back", "min_time": "5min"}],
        incidents=[
            {"type": "breakdown", "train": name, "station": station, "duration": duration}
            for name, station, duration in incidents
        ],
    )


@pytest.mark.parametrize(
    ("incident", "cost"),
    [
        # Out is 4 min late at both stops and at its end. Next changes from the blocked platform.
        (("Out", "A", "4min"), 3 * 240 + 30),
        # The turn-round takes 5 + 8 min, so Back is 3 min late.
        (("Out", "B", "8min"), 3 * 180),
        # Back fails when it should leave.
        (("Back", "B", "8min"), 3 * 480),
    ],
)
def test_it_holds_the_vehicle_and_blocks_the_platform(incident, cost):
    result = recovery.solve(shuttle(incident), iterations=300)

    assert (result.cost, result.status) == (cost, "optimal")


def test_the_checker_holds_a_plan_to_it():
    assert rules(shuttle(("Out", "A", "4min"))) == {"breakdown", "closed"}
    assert rules(shuttle(("Out", "B", "8min"))) == {"turn_round"}


def test_at_a_terminus_where_nothing_follows_it_is_refused():
    with pytest.raises(recovery.InputError, match="forms no other train there"):
        recovery.read(shuttle(("Back", "A", "5min")))
