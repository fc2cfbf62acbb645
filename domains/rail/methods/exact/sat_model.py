"""A program as CP-SAT's model."""

import math
from collections import deque

from ortools.sat.python import cp_model

from domains.rail.methods.cp_sat import branch_on_delays, new_solver, solve_in_time
from domains.rail.methods.exact.program import ALWAYS, ROWS_BETWEEN_TIME_CHECKS, Program
from domains.rail.methods.exact.solvers import Answer, SolveOptions, Values
from recovery.solving.clock import OutOfTime
from recovery.solving.run import Run

SOLUTIONS_KEPT = 5
CONFLICTS_PER_TURN = 10
"""The conflicts after which branching on delays and CP-SAT's own branching change places."""


class SatModel:
    """A program as CP-SAT's model. Rows may be added to the program between solves."""

    def __init__(self, program: Program, run: Run) -> None:
        self.program, self._run = program, run
        self._model, self._rows_taken = cp_model.CpModel(), 0
        variables = self._model.proto.variables
        for bounds in zip(program.lower, program.upper, strict=True):
            variables.add().domain.extend(bounds)
        self._model.proto.objective.vars.extend([*program.objective])
        self._model.proto.objective.coeffs.extend([*program.objective.values()])

    def solve(self, options: SolveOptions) -> Answer:
        """Solves the program as it is now. Raises OutOfTime if the search cannot begin."""
        clock = self._run.clock
        deadline = clock.elapsed + options.seconds
        self._take_rows(deadline)
        solver, found = self._solver_for(options), _Collector()
        solver.parameters.max_time_in_seconds = max(0, deadline - clock.elapsed)
        status = solve_in_time(solver, self._model, clock, found)
        if status == cp_model.INFEASIBLE:
            return Answer([], math.inf, is_solved=True)
        if status == cp_model.MODEL_INVALID:
            self._run.note("CP-SAT refused a model: its prices or times are too large.")
        bound = solver.best_objective_bound if found.solutions else -math.inf
        return Answer(list(found.solutions), bound, status == cp_model.OPTIMAL)

    def _solver_for(self, options: SolveOptions) -> cp_model.CpSolver:
        model, solver = self._model, new_solver(options.seed)
        parameters = solver.parameters
        parameters.preferred_variable_order = parameters.IN_RANDOM_ORDER  # or no seed would count
        model.proto.clear_solution_hint()
        if options.start is not None:
            model.proto.solution_hint.vars.extend(range(len(options.start)))
            model.proto.solution_hint.values.extend(options.start)
        if options.delays:
            model.proto.search_strategy.clear()
            branch_on_delays(model, [model.get_int_var_from_proto_index(v) for v in options.delays])
            parameters.search_branching = cp_model.PARTIAL_FIXED_SEARCH
            parameters.default_restart_algorithms = "FIXED_RESTART"
            parameters.restart_period = CONFLICTS_PER_TURN
        if options.nodes is not None:
            parameters.max_number_of_conflicts = options.nodes
        return solver

    def _take_rows(self, deadline: float) -> None:
        """Writes the program's new rows straight into the proto, which halves the time."""
        program, constraints = self.program, self._model.proto.constraints
        for terms, least, when in program.rows[self._rows_taken :]:
            is_due = self._rows_taken % ROWS_BETWEEN_TIME_CHECKS == 0
            if is_due and self._run.clock.elapsed > deadline:
                raise OutOfTime
            constraint = constraints.add()
            if program.is_clause(terms, least):
                literals = [v if c > 0 else ~v for v, c in terms.items() if c and v != ALWAYS]
                constraint.bool_or.literals.extend([*literals, *(~flag for flag in when)])
            else:
                constraint.enforcement_literal.extend(when)
                linear = constraint.linear
                linear.vars.extend([*terms])
                linear.coeffs.extend([*terms.values()])
                linear.domain.extend((least, cp_model.INT_MAX))
            self._rows_taken += 1


class _Collector(cp_model.CpSolverSolutionCallback):
    """The latest solutions of a search."""

    def __init__(self) -> None:
        super().__init__()
        self.solutions = deque[Values](maxlen=SOLUTIONS_KEPT)

    def on_solution_callback(self) -> None:
        self.solutions.append(list(self.response_proto.solution))
