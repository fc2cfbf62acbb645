"""How the search sizes its models, with a domain and a solver that only do as they are told."""

from unittest.mock import Mock

import numpy as np
import pytest

import recovery
from recovery.milp.arrays import Milp, Outcome
from recovery.sapi.events import Subproblem
from recovery.sapi.search import DRAW_GROWTH, Search
from recovery.solving.clock import Clock
from recovery.solving.run import Run
from recovery.solving.settings import Settings
from tests.lines import example

NONE = np.zeros(0)
EMPTY = Subproblem(
    Milp(NONE, NONE, NONE, NONE > 0, *[NONE.astype(int)] * 2, NONE, NONE, NONE),
    NONE,
    NONE.astype(int),
    print,
)


def searched(strategy, status, widest=np.inf):
    """The run, and the breadth of each model that was asked for. Nothing is ever gained."""
    run = Run(recovery.read(example("single-track")), Settings(method="sapi"), Clock())
    events, highs = Mock(), Mock(**{"solve.return_value": Outcome(status)})
    events.stakes.return_value, events.affected.return_value = 1, np.zeros(4, bool)
    events.subproblem.side_effect = lambda scale: EMPTY if scale.breadth <= widest else None
    Search(run, events, np.array([0.5, 0.004, 0.0004, 1e-6]), strategy, highs).improve()
    return run, [call.args[0].breadth for call in events.subproblem.call_args_list]


def test_draws_grow_while_they_are_easy_and_shrink_when_unsolved():
    assert searched("draw", "optimal")[1][:3] == pytest.approx([1, DRAW_GROWTH, DRAW_GROWTH**2])
    assert searched("draw", "stopped")[1][:2] == pytest.approx([1, DRAW_GROWTH**-2])


def test_each_widening_frees_another_event():
    assert searched("mixed", "optimal")[1][:4] == [1, 4, 32, 16384]


def test_widening_stops_at_the_widest_model_that_fits():
    run, breadths = searched("mixed", "optimal", widest=10)

    assert (breadths, run.stopped_by) == ([1, 4, 32, 16, 8], "finished")


def test_if_no_model_fits_the_user_is_told():
    run, _ = searched("mixed", "optimal", widest=0)

    assert "Use --method auto" in run.notes[0]
