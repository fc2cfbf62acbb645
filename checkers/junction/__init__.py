"""The checker for the junction format; see `docs/contest-formats.md`.

A train may wait on any circuit, or before its entry. It reaches a stop a running time after it
enters that circuit. One utilisation may begin as another ends, and trains of the same rolling stock
are exempt.
"""

from checkers.junction.instance import Junction, read_junction
from checkers.junction.judge import check
from checkers.junction.plan import read_plan

__all__ = ["Junction", "check", "read_junction", "read_plan"]
