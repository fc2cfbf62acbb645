"""Training SAPI's models, and evaluating them."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from recovery.api.sources import PathLike, paths_of
from recovery.plan.tables import Table, frame_of
from recovery.plugins.study import PARAMETERS
from recovery.solving.settings import Settings
from recovery.text.encodings import decoding

if TYPE_CHECKING:
    from polars import DataFrame

_TERMS: dict[str, type] = {
    "predictor": str,
    **dict.fromkeys(("coefficient", "standard_error", "likelihood_ratio", "p_value"), float),
}
_FIGURES: dict[str, type] = {
    **{"instance": str, "events": int, "affected": int},
    **dict.fromkeys(("auc", "brier", "fixed", "wrongly_fixed"), float),
}
_BANDS = {"low": float, "high": float, "events": int, "predicted": float, "observed": float}


class SapiTraining(NamedTuple):
    terms: "DataFrame"
    """The intercept, and each predictor's coefficient."""
    fit: Mapping[str, float | None]
    notes: Sequence[str]


class SapiEvaluation(NamedTuple):
    instances: "DataFrame"
    """A row for each instance, and last the row "all"."""
    calibration: "DataFrame"


def train_sapi(
    paths: PathLike | Iterable[PathLike],
    output: PathLike,
    *,
    events: str | None = None,
    predictor: str | Iterable[str] = (),
    samples: int | None = None,
    time_limit: float | None = None,
    method: str = "auto",
    params: Mapping[str, object] | None = None,
    workers: int | None = None,
    seed: int = 0,
    iterations: int | None = None,
    encoding: str | None = None,
) -> SapiTraining:
    """Solves instances, and writes a model of the events that their plans change.

    The keywords are the options of `recover sapi train`.
    """
    from recovery.sapi.learning import TrainingSettings, train

    settings = Settings(time_limit, method, params or {}, workers, seed, iterations)
    names = [predictor] if isinstance(predictor, str) else list(predictor)
    with decoding(encoding):
        training = TrainingSettings(paths_of(paths), samples, settings)
        model, notes = train(training, Path(output), events, names)
    intercept = ["intercept", model.intercept, model.intercept_error, None, None]
    rows = [intercept, *([getattr(term, name) for name in _TERMS] for term in model.terms)]
    fit = model.fit.model_dump(exclude={"note"}) if model.fit else {}
    return SapiTraining(frame_of(Table(_TERMS, rows)), fit, notes)


def evaluate_sapi(
    paths: PathLike | Iterable[PathLike],
    *,
    sapi_model: PathLike | None = None,
    events: str | None = None,
    thesis: bool = False,
    fix_below: float = PARAMETERS["fix_below"].default,
    samples: int | None = None,
    time_limit: float | None = None,
    method: str = "auto",
    params: Mapping[str, object] | None = None,
    workers: int | None = None,
    seed: int = 0,
    iterations: int | None = None,
    encoding: str | None = None,
) -> SapiEvaluation:
    """Solves instances that a model has not seen, and judges what it predicts for them.

    The keywords are the options of `recover sapi evaluate`.
    """
    from recovery.sapi.learning import TrainingSettings, evaluate_model

    budget = time_limit, method, params or {}, workers, seed, iterations
    settings = Settings(*budget, sapi_model=None if sapi_model is None else Path(sapi_model))
    with decoding(encoding):
        training = TrainingSettings(paths_of(paths), samples, settings)
        together, each = evaluate_model(training, fix_below, events, is_thesis=thesis)
    rows = ((name, *found[:-1]) for name, found in [*each.items(), ("all", together)])
    tables = Table(_FIGURES, rows), Table(_BANDS, together.calibration)
    return SapiEvaluation(*map(frame_of, tables))
