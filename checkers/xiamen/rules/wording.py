"""Violations that are about one line of a plan."""

from checkers.xiamen.plan import Entry
from recovery.verdict import Violation


def fault(rule: str, entry: Entry, predicate: str) -> Violation:
    """The predicate goes on from "Flight 12" or "Ferry 9001"."""
    return Violation(rule, f"{entry.name.capitalize()} {predicate}.", (entry.id,))
