"""The one error that bad input raises."""

from collections.abc import Iterable, Sequence
from difflib import get_close_matches

LISTED_NAMES = 12
MOST_NAMED, LONGEST_NAME = 30, 60


class InputError(ValueError):
    """A file or an option that cannot be used. The message says where, why and what to do.

    `rule` names the broken format rule, where the format's own rulebook has a name for it.
    `others` are the further faults that were found in the same pass.
    """

    def __init__(
        self, where: str, problem: str, rule: str | None = None, *, missing: object = None
    ) -> None:
        super().__init__(where, problem, rule)
        self.where = where
        self.problem = problem
        self.rule = rule
        self.missing = missing
        """The name that was looked for in vain, if that is the fault."""
        self.others: Sequence[InputError] = ()

    def __str__(self) -> str:
        return f"{self.where}: {self.problem}"


def the(kind: str, names: Iterable[str]) -> str:
    """Names for a sentence: `the table "crews"`, or `the tables "crews" and "rosters"`."""
    quoted = [f'"{str(name)[:LONGEST_NAME]}"' for name in dict.fromkeys(names)]
    if len(quoted) > MOST_NAMED:
        quoted[MOST_NAMED:] = [f"{len(quoted) - MOST_NAMED:,} more"]
    *first, last = quoted
    return f"the {kind}s {', '.join(first)} and {last}" if first else f"the {kind} {last}"


def suggest(name: str, known: Iterable[str]) -> str:
    """The fix for an unknown name: the nearest known one, or else the choices."""
    by_lower_case = {choice.lower(): choice for choice in known}
    if nearest := get_close_matches(name.lower(), by_lower_case, n=1):
        return f'Did you mean "{by_lower_case[nearest[0]]}"?'
    if not by_lower_case:
        return "There is none to choose from."
    choices = [f'"{choice}"' for choice in by_lower_case.values()]
    more = ", ..." if len(choices) > LISTED_NAMES else "."
    return f"Use one of {', '.join(choices[:LISTED_NAMES])}{more}"
