"""What users may set for the thesis's methods. It is apart from them: they are slow to import."""

from recovery.parameters import SOLVER, Parameter, Word

MOST = 10**6

CP = {"memory_gb": Parameter(4.0, 0.001, MOST, "A model that would need more is not built.")}
MILP = {
    "formulation": Word(
        "thesis",
        "For a timetable: section 4.2, or the model of the operation graph that DISPLIB gets.",
        ("thesis", "graph"),
    ),
    **SOLVER,
    **CP,
}
LOCAL_BRANCHING = {
    "track_changes": Parameter(10, 0, MOST, "How many tracks and platforms may change."),
    "order_changes": Parameter(100, 0, MOST, "How many pairs of trains, at one place, may swap."),
    "margin_seconds": Parameter(
        120, 0, MOST, "How much later than in the best plan the first model may put an event."
    ),
    **SOLVER,
    **CP,
}
ITERATIVE = LOCAL_BRANCHING | {
    "track_step": Parameter(10, 1, MOST, "By how much `track_changes` grows."),
    "order_step": Parameter(10, 1, MOST, "By how much `order_changes` grows."),
    "model_seconds": Parameter(10.0, 0.01, MOST, "How long the solver may work on one model."),
}
EXACT = {
    "heuristic": Word("local-branching", "What finds the start.", ("local-branching", "iterative")),
    **ITERATIVE,
}
CP_MILP = LOCAL_BRANCHING | {
    "milp_share": Parameter(0.5, 0, 1, "The share of the timetable's span that the MILP decides."),
    "tolerance_seconds": Parameter(0, 0, MOST, "How much later than the MILP CP may put an event."),
}
