"""What users may set with `--param`. It is apart from the methods, which are slow to import."""

from recovery.parameters import HEAT, SOLVER, Parameter

SEARCH = {
    **HEAT,
    "create": Parameter(1, 0, 1, "Whether the search may create flights."),
    "bump": Parameter(0, 0, 1, "Whether passengers may lose their booked seats to others."),
    "refund": Parameter(
        1, 0, 1, "Whether the search counts the challenge's refund for cancelling."
    ),
    "change_cost": Parameter(
        0.0, 0, 10**9, "What a changed flight must save. Under `challenge` a delay is no change."
    ),
}
MILP = {
    "aircraft": Parameter(4, 1, 100, "How many aircraft the first reduced model re-plans."),
    "delay_minutes": Parameter(120, 0, 10_000, "How much later a reduced model may put a flight."),
    "ways": Parameter(3, 0, 100, "How many other ways a reduced model offers a party."),
    "parts": Parameter(3, 1, 100, "Into how many parties a reduced model splits a booking."),
    "round_trips": Parameter(2, 0, 100, "How many round trips a reduced model may create."),
    "round_seconds": Parameter(3.0, 0.01, 10**6, "How long a reduced model may be worked on."),
    **SOLVER,
}
LOCAL_BRANCHING = MILP | {
    "aircraft_changes": Parameter(
        10, 0, 10**6, "How many flights a model may give a new aircraft."
    ),
    "cancellations": Parameter(4, 0, 10**6, "How many more flights a model may cancel."),
}
