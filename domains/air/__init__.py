"""The air plugin."""

import os
from collections.abc import Mapping
from pathlib import Path

from domains.air.methods import milp
from domains.air.methods.parameters import AUTO, RIGHT_SHIFT, SEARCH
from recovery.plugins import Domain, Method, Source

FORMATS = ("roadef",)


def _recognises(source: Source) -> bool:
    """One of the files is enough, so that the reader gets to say which are missing."""
    from checkers.roadef import INSTANCE_FILES

    if isinstance(source, Path):
        return any(os.path.lexists(source / name) for name in INSTANCE_FILES)
    return isinstance(source, Mapping) and any(name in source for name in INSTANCE_FILES)


def _lists(path: Path) -> bool:
    return not path.name.startswith(".")


DOMAIN = Domain(
    name="air",
    summary="Recover flights, aircraft and passengers. INSTANCE is a ROADEF 2009 folder.",
    recognises=_recognises,
    lists=_lists,
    reader="domains.air.formats.instance:read",
    methods=(
        Method(
            "auto",
            "The search, with the passenger LP and MILP neighbourhoods.",
            FORMATS,
            "domains.air.methods.auto:auto",
            AUTO,
        ),
        Method(
            "right-shift",
            "The first plan: keeps the rotations, and delays or cancels what it must.",
            FORMATS,
            "domains.air.methods.right_shift:right_shift",
            RIGHT_SHIFT,
        ),
        Method(
            "search",
            "Simulated annealing on all workers, over rotations and bookings together.",
            FORMATS,
            "domains.air.methods.search:search",
            SEARCH,
        ),
        Method(
            "milp",
            "One mixed-integer program of flights, aircraft and passengers, from the first plan.",
            FORMATS,
            "domains.air.methods.milp.method:milp",
            milp.PARAMETERS,
            has_model=True,
        ),
    ),
    examples="instances.air",
    default_limit=60,
)
