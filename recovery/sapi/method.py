"""Method `sapi`, which every domain with a study has."""

from pkgutil import resolve_name

import numpy as np

from recovery.kernels.compiling import compilation_off
from recovery.milp.highs import Highs
from recovery.plugins import Instance
from recovery.sapi.events import Events
from recovery.sapi.model import model_for
from recovery.sapi.search import Search
from recovery.sapi.study import USUAL
from recovery.solving.run import Run
from recovery.text.errors import InputError

LOADING_SECONDS = 1.0
"""What a modelling library may take to import, which cannot be cut short."""


def sapi(instance: Instance, run: Run) -> None:
    guide, strategy = run.parameters["guide"], run.parameters["strategy"]
    if (path := run.settings.sapi_model) and guide in ("thesis", "none"):
        problem = f"guide={guide} would not use {path}. Leave it out, or leave out --sapi-model."
        raise InputError("--param", problem)
    model, study = None, instance.study()
    if guide != "none":
        model, study = model_for(instance, path, is_thesis=guide == "thesis")
    with compilation_off(run.clock), Highs(run.clock, solver=run.parameters["solver"]) as highs:
        events: Events = resolve_name(study.events)(instance, run)
        if run.is_optimal:
            run.stopped_by = "optimal"
            return
        if run.clock.remaining <= LOADING_SECONDS:
            run.stopped_by = "time_limit"
            run.note("There was no time to build a model: this is the first plan.")
            return
        even = np.full(len(events.affected(run.best)), 0.5)
        probabilities = model.probabilities(events.predictors()) if model else even
        if guide == "random":
            np.random.default_rng([run.settings.seed, 1]).shuffle(probabilities)
        strategy = study.strategy if strategy == USUAL else strategy
        Search(run, events, probabilities, strategy, highs).improve()
