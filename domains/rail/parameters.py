"""What users may set with `--param`. It is apart from the methods, which are slow to import."""

from recovery.parameters import HEAT, SOLVER, Parameter, Word

MOST = 10**6

SEARCH = HEAT
GUIDED = {"guided": Parameter(0, 0, 1, "Whether SAPI's default model picks the neighbourhoods.")}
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

CP_SAT = "cp-sat"
SAT_OR_MILP = {"solver": Word(CP_SAT, "The solver: cp-sat, highs, or any other that Pyomo finds.")}

PORTFOLIO = {
    "tighten": Parameter(1, 0, 1, "Whether delays are bounded by the ladder of maximum delays."),
    "fix_routes": Parameter(1, 0, 1, "Whether runs 2 to 7 fix each train's route."),
    **SAT_OR_MILP,
}

SORTINGS = (
    *("random", "congestion", "reverse-congestion", "length"),
    *("conflict-time", "speed", "reverse-speed"),
)
SPARSIFICATIONS = ("disabled", "fixed", "threshold", "linear", "progressive")
ITERATED_GREEDY = {
    "shaking": Word("tabu", "How the order of trains changes.", ("tabu", "rvns")),
    "sorting": Word("four", "The first order; or four, side by side.", ("four", *SORTINGS)),
    "sparsification": Word("progressive", "Which travel arcs are left out.", SPARSIFICATIONS),
    "sparsity": Parameter(2, 1, 100, "The sparsification's own parameter."),
    "step_seconds": Parameter(15, 1, 3600, "Between two nodes of the time-expanded graph."),
    "conflict_cost": Parameter(1e7, 1, 1e15, "The penalty of a conflict that is left."),
}

REOPT = {
    "routes": Parameter(4, 1, 1000, "How many routes each train may choose from."),
    "objective": Word(
        "paper",
        "Closeness to the reference plan, or the cost that the checker computes.",
        ("paper", "competition"),
    ),
    "cancel_cost": Parameter(1000.0, 0, MOST, "paper: for a train that does not run."),
    "early_cost": Parameter(1.0, 0, MOST, "paper: for a minute before the reference, at a stop."),
    "late_cost": Parameter(1.0, 0, MOST, "paper: for a minute after it."),
    "window_minutes": Parameter(60, 0, MOST, "How late a train may be, or as in the first plan."),
    **SOLVER,
}

RECIFE = {
    "fixed_share": Parameter(0.25, 0, 1, "Of the time: first, on the first plan's routes alone."),
    **SOLVER,
}
BENDERS = {
    "subproblem": Word("reduced", "With the chosen routes alone, or all.", ("reduced", "full")),
    "algorithm": Word(
        "iterative",
        "A new master after each cut, or lazy cuts in one search by SCIP.",
        ("iterative", "integrated"),
    ),
    **SAT_OR_MILP,
}
