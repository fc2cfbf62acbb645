"""What users may set with `--param`. It is apart from the methods, which are slow to import."""

from recovery.plugins import Parameter

RIGHT_SHIFT: dict[str, Parameter] = {}
SEARCH = {
    "heat": Parameter(1.0, 0, 1000, "How readily a worse plan is accepted; 0 never does."),
    "create": Parameter(1, 0, 1, "Whether the search may create flights."),
}
AUTO = SEARCH | {
    "passenger_lp": Parameter(1, 0, 1, "Whether to re-book passengers by linear programming."),
    "neighbourhoods": Parameter(1, 0, 1, "Whether to re-plan a few aircraft at a time by MILP."),
}
