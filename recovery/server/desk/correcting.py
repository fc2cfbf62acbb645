"""Whether a correction of the line fits what has already happened on it."""

from collections.abc import Sequence

from recovery.plugins import Instance
from recovery.solving.clock import Clock
from recovery.solving.planning import make_plans
from recovery.solving.settings import Settings
from recovery.text.errors import InputError
from recovery.verdict import Violation

PLACE_COLUMNS = 2
TRIAL_SECONDS = 3

Rows = Sequence[Sequence[str]]


def ruled_out(before: Instance, corrected: Instance) -> Violation | None:
    """What the issued plan has already done against the corrected line, if that leaves no plan."""
    issued, now = corrected.issued, corrected.situation.now
    if issued is None or now is None:
        return None
    violations = corrected.check(issued).violations
    past = [own for own in violations if own.when is not None and own.when < now.time]
    known = before.check(issued).violations if past else ()
    if not (new := [own for own in past if own not in known]):
        return None
    # A stay that has begun may yet be made longer, so only a search can tell.
    settings, clock = Settings(TRIAL_SECONDS, workers=1, is_quick=True), Clock()
    clock.writes_files = False
    return new[0] if make_plans(corrected, settings, clock).cost is None else None


def misfit(error: InputError) -> str:
    """Of the error that reading the issued plan gives, the fix is for the command line."""
    return f"{error.problem.partition('. ')[0]}. Leave this as it was for today."


def contradiction(past: Violation) -> str:
    fix = "Leave it as it was for today, and keep later trains from doing so with pins."
    return f"it contradicts what has already happened. {past.message} {fix}"


def by_cells(problem: str, place: str | None, file: str, old: Rows, new: Rows) -> InputError:
    """The problem at the changed cells of a place, or else at all. Each table has its heading."""
    changed = [
        (f'{file}, line {line}, field "{column}"', row[:PLACE_COLUMNS])
        for line, (was, row) in enumerate(zip(old, new, strict=False), 1)
        for column, before, cell in zip(old[0], was, row, strict=False)
        if before != cell
    ]
    there = [cell for cell, ends in changed if place and all(end in place for end in ends)]
    first, *others = there or [cell for cell, _ in changed] or [file]
    error = InputError(first, problem)
    error.others = [InputError(cell, problem) for cell in others]
    return error
