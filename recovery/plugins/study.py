"""How a domain declares SAPI's events. Every command loads this, so it must be quick."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from random import Random
from typing import Any

from recovery.parameters import SOLVER, Parameter, Word
from recovery.plugins.hooks import Hook

METHOD = "sapi"
STRATEGIES = ("mixed", "draw", "share", "cuts")
USUAL = "usual"
MOST = 10**6

PARAMETERS = {
    "strategy": Word(
        USUAL,
        "How probabilities reduce the problem. Each kind of event has its usual way.",
        (USUAL, *STRATEGIES),
    ),
    "guide": Word(
        "model",
        "The model; one of the thesis's predictors alone; its probabilities shuffled; or none.",
        ("model", "thesis", "random", "none"),
    ),
    "fix_below": Parameter(0.01, 0, 1, "mixed, cuts: an event no likelier to change is unlikely."),
    "free_above": Parameter(0.5, 0, 1, "mixed, cuts: an event likelier to change is free."),
    "changes": Parameter(100, 0, MOST, "mixed, cuts: how many doubtful decisions may change."),
    "drawn": Parameter(4, 1, MOST, "draw: how many events the first model frees, on average."),
    "share": Parameter(0.01, 1e-6, 1, "share: which part of the events the first model frees."),
    "round_seconds": Parameter(3.0, 0.01, MOST, "How long the solver may work on one model."),
    **SOLVER,
}


@dataclass(frozen=True, kw_only=True)
class Study:
    """One kind of event, and what predicts whether an incident affects it."""

    name: str
    formats: tuple[str, ...]
    lacks: tuple[str, ...] = ()
    """The features of an instance that the study cannot model."""
    events: Hook[Callable[[Any, Any], Any]]
    """A subclass of `Events`, which is made of an instance and a run."""
    predictors: Mapping[str, str]
    """The meaning of each predictor, by its name."""
    thesis_predictors: tuple[str, ...] = ()
    models: str | None = None
    """The package with the default model, NAME.json, and perhaps NAME-thesis.json."""
    sampler: Hook[Callable[[Any, Random], Any]] | None = None
    """A function from an instance and a `Random` to one with new incidents."""
    strategy: str = "mixed"
    parameters: Mapping[str, Parameter] = field(default_factory=dict)
    """The parameters that the study's events read from the run."""
    labelling: Mapping[str, float] = field(default_factory=dict)
    """Defaults for the method whose plans give the labels, where it has such parameters."""

    def strategy_of(self, parameters: Mapping[str, Any]) -> str:
        return self.strategy if parameters["strategy"] == USUAL else str(parameters["strategy"])
