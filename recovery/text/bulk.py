"""Making many small objects at once."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

ALLOCATIONS_BETWEEN_COLLECTIONS = 500_000


@contextmanager
def rare_collections() -> Iterator[None]:
    """Makes garbage collections rare in a block that builds an instance or a plan.

    Those hold no garbage, yet scanning them doubles the time to build them.
    """
    usual = gc.get_threshold()
    gc.set_threshold(ALLOCATIONS_BETWEEN_COLLECTIONS)
    try:
        yield
    finally:
        # An inner block restores nothing: on another thread, it may end after the outer one.
        if usual[0] != ALLOCATIONS_BETWEEN_COLLECTIONS:
            gc.set_threshold(*usual)
