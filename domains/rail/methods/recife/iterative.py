"""The iterative algorithm: the master is solved to its optimum again after each cut."""

from domains.rail.methods.recife.cuts import Separator
from domains.rail.methods.recife.frame import TOLERANCE, Frame
from recovery.milp.highs import Highs


def decompose(frame: Frame) -> None:
    run = frame.run
    with Highs(run.clock, solver=run.parameters["solver"]) as highs:
        separator = Separator(frame)
        try:
            _iterate(frame, separator, highs)
        finally:
            run.note(separator.summary())


def _iterate(frame: Frame, separator: Separator, highs: Highs) -> None:
    run, builder = frame.run, separator.master.builder
    z = builder.columns(cost=1)
    while True:
        frame.glance()
        outcome = highs.solve(builder.build(), seconds=frame.seconds_left, seed=run.settings.seed)
        frame.prove(outcome.bound)
        if outcome.status == "failed":
            run.note(highs.failure_note)
        if outcome.status != "optimal" or outcome.values is None or run.is_optimal:
            return
        cut = separator.cut(outcome.values[:z])
        if cut.delay is not None and cut.delay <= outcome.objective + TOLERANCE:
            frame.prove(outcome.bound)
            run.stopped_by = "finished"
            return
        row = builder.rows(lower=cut.least)
        builder.add(row, cut.columns, cut.coefficients)
        builder.add(row, z, cut.delay is not None)
