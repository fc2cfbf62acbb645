"""Method `right-shift`: the first plan, and no more."""

from domains.air.methods.first_plan import Start
from domains.air.model.instance import AirInstance
from recovery.kernels.compiling import compilation_off
from recovery.solving.run import Run


def right_shift(instance: AirInstance, run: Run) -> None:
    with compilation_off(run.clock):
        Start(instance, run)
