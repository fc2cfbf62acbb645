"""Method `sapi`, which every domain with a study has."""

import numpy as np

from recovery.arrays import Floats
from recovery.kernels.compiling import compilation_off
from recovery.milp.highs import Highs
from recovery.plugins import Instance
from recovery.plugins.hooks import loaded
from recovery.plugins.study import Study
from recovery.sapi.events import Events
from recovery.sapi.model import SapiModel, model_for
from recovery.sapi.search import Search
from recovery.solving.run import LOADING_SECONDS, NO_MODEL, Run
from recovery.text.errors import InputError


def sapi(instance: Instance, run: Run) -> None:
    if run.parameters["fix_below"] > run.parameters["free_above"]:
        raise InputError("--param", "fix_below is over free_above. Lower it, or raise the other.")
    model, study = _guide(instance, run)
    with compilation_off(run.clock), Highs(run.clock, solver=run.parameters["solver"]) as highs:
        events: Events = loaded(study.events)(instance, run)
        run.stopped_by = "optimal" if run.is_optimal else "time_limit"
        if not run.is_optimal and run.clock.remaining > LOADING_SECONDS:
            strategy = study.strategy_of(run.parameters)
            Search(run, events, _probabilities(model, events, run), strategy, highs).improve()
    if run.stopped_by == "time_limit" and not run.iterations:
        run.note(NO_MODEL)


def _guide(instance: Instance, run: Run) -> tuple[SapiModel | None, Study]:
    guide, path = run.parameters["guide"], run.settings.sapi_model
    if path and guide in ("thesis", "none"):
        problem = f"guide={guide} would not use {path}. Leave it out, or leave out --sapi-model."
        raise InputError("--param", problem)
    if guide == "none":
        return None, instance.study()
    return model_for(instance, path, is_thesis=guide == "thesis")


def _probabilities(model: SapiModel | None, events: Events, run: Run) -> Floats:
    if model is None:
        return np.full(len(events.affected(run.best)), 0.5)
    probabilities = model.probabilities(events.predictors())
    if run.parameters["guide"] == "random":
        np.random.default_rng([run.settings.seed, 1]).shuffle(probabilities)
    return probabilities
