"""What an instance may have that some method cannot model, in the words of its refusal."""

CAPACITIES = "capacities"
COUPLINGS = "splitting and merging"
DEPENDENCIES = "dependencies"
DETOURS = "detours"
LATEST_TIMES = "latest times"
EARLY_RUNNING = "early running"
PINS = "pins"
HORIZON = "costs that end at a horizon"

FALLING_COSTS = (EARLY_RUNNING, HORIZON)
"""With these, a later event may be the cheaper one."""
BEYOND_THE_THESIS = (
    CAPACITIES,
    COUPLINGS,
    DEPENDENCIES,
    DETOURS,
    LATEST_TIMES,
    EARLY_RUNNING,
    PINS,
)
