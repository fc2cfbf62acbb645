"""Violations in the words that the rules share."""

from recovery.text.clock import format_clock
from recovery.verdict import Violation


def fault(rule: str, course: str, node: str, time: int, problem: str, *others: str) -> Violation:
    message = f"{course} at {node}, {format_clock(time)}: {problem}."
    return Violation(rule, message, (course, *others), node, time)
