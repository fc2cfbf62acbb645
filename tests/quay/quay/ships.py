"""The instance, its checker and its first plan. A plan is the time at which each ship berths."""

import json
from itertools import pairwise
from pathlib import Path

import numpy as np

from quay import DOMAIN
from recovery import InputError, Verdict, Violation
from recovery.plugins import Annotated, Change, Instance


class Quay(Instance):
    domain, format, name = DOMAIN, "quay", "sample"

    def __init__(self, ships):
        self.planned, self.stay, self.delay = np.array(ships).T
        self.ready = self.planned + self.delay

    def in_order(self, order):
        """The earliest times for this order, and their cost."""
        times, free = np.zeros_like(self.ready), 0
        for ship in order:
            times[ship] = max(free, self.ready[ship])
            free = times[ship] + self.stay[ship]
        return times, int((times - self.planned).sum())

    def check(self, plan):
        times = (json.loads(plan.read_text()) if isinstance(plan, Path) else plan)["times"]
        if (times < self.ready).any():
            return Verdict([Violation("early", "A ship berths before it is there.")])
        if any(times[a] + self.stay[a] > times[b] for a, b in pairwise(np.argsort(times))):
            return Verdict([Violation("berth", "Two ships are at the berth at once.")])
        return Verdict(breakdown={"delay": int((times - self.planned).sum())})

    def encode(self, plan):
        return {"times": plan.tolist()}

    def annotate(self, plan, verdict):
        changes = [
            Change("delay", f"ship {ship + 1}", "berth", str(planned), str(new), new - planned)
            for ship, (planned, new) in enumerate(
                zip(self.planned.tolist(), plan["times"], strict=True)
            )
            if new > planned
        ]
        return Annotated(plan, changes, counts={"ships": {"late": len(changes)}})

    def default_output(self):
        return f"{self.name}.plan.json"

    def outputs(self, output):
        return [output]

    def contents(self, plan):
        return [json.dumps(plan).encode()]


def read(path):
    try:
        quay = Quay([[int(n) for n in line.split()] for line in path.read_text().splitlines()])
    except (OSError, ValueError):
        fix = "Give each ship a line: planned time, stay and delay."
        raise InputError(str(path), f"cannot be read. {fix}") from None
    quay.name, quay.inputs = path.stem, [path]
    return quay


def keep_order(quay, run):
    run.offer(*quay.in_order(np.argsort(quay.planned)))
