"""What an instance may have that some method cannot model, in the words of its refusal."""

CAPACITIES = "capacities"
COUPLINGS = "splitting and merging"
DEPENDENCIES = "dependencies"
DETOURS = "detours"
LATEST_TIMES = "latest times"
EARLY_RUNNING = "early running"
PINS = "pins"
SERVICE_CHANGES = (
    'cutting trains and changing their vehicles ("lost_stop", which an import with '
    "--fixed-service leaves out)"
)
LINE_WAITS = "a price for waiting on the line"
PASSENGERS = 'passengers ("demand")'

BEYOND_THE_THESIS = (
    CAPACITIES,
    COUPLINGS,
    DEPENDENCIES,
    DETOURS,
    LATEST_TIMES,
    EARLY_RUNNING,
    PINS,
    LINE_WAITS,
    PASSENGERS,
    SERVICE_CHANGES,
)
