"""A fitted regression as a file, and which one serves an instance."""

from collections.abc import Mapping
from importlib import resources
from pathlib import Path
from typing import Final, Literal

import numpy as np
from numpy.typing import ArrayLike

from recovery.arrays import Floats
from recovery.plugins import Instance
from recovery.plugins.study import Study
from recovery.text.document import Document
from recovery.text.errors import InputError, suggest
from recovery.text.layout import readable_json
from recovery.text.validation import Strict, require_known_version, validate

FORMAT: Final = "recover-sapi-model"
VERSION: Final = 1
TRAIN_AGAIN = "Fit a new one with `recover sapi train`."


class RegressionTerm(Strict):
    """One predictor's coefficient, and its tests."""

    predictor: str
    coefficient: float
    standard_error: float | None = None
    likelihood_ratio: float | None = None
    """The deviance that the model gains without this predictor."""
    p_value: float | None = None


class Fit(Strict):
    """A fitted model's analysis of deviance."""

    events: int
    affected: int
    null_deviance: float
    deviance: float
    deviance_explained: float
    p_value: float | None = None
    is_penalised: bool = False


class TrainingInstance(Strict):
    """An instance that a model was fitted on, and so must not be evaluated on."""

    name: str
    fingerprint: str


class SapiModel(Strict):
    """A fitted logistic regression, as its JSON file holds it."""

    format: Literal["recover-sapi-model"]
    version: Literal[1]
    domain: str
    events: str
    intercept: float
    intercept_error: float | None = None
    terms: list[RegressionTerm]
    fit: Fit | None = None
    instances: list[TrainingInstance] = []  # noqa: RUF012 (pydantic copies it)

    def probabilities(self, predictors: Mapping[str, ArrayLike]) -> Floats:
        """Each event's probability of being affected (equation 7.1)."""
        odds = np.full(np.shape(next(iter(predictors.values()))), self.intercept)
        with np.errstate(over="ignore", invalid="ignore"):
            for term in self.terms:
                odds += term.coefficient * np.asarray(predictors[term.predictor], np.float64)
        return np.asarray(np.exp(-np.logaddexp(0, -np.nan_to_num(odds))))

    def text(self) -> str:
        return readable_json(self.model_dump(exclude_none=True))


def read_model(document: Document) -> SapiModel:
    if not isinstance(document.data, dict) or document.data.get("format") != FORMAT:
        problem = "this is not a SAPI model. Name a file that `recover sapi train` wrote."
        raise document.error((), problem)
    require_known_version(document, VERSION)
    return validate(SapiModel, document)


def model_for(
    instance: Instance, path: Path | None, *, is_thesis: bool = False, events: str | None = None
) -> tuple[SapiModel, Study]:
    """The model for an instance, with its study: the file at `path`, or else the default one.

    The default is that of `events`, or of the format's usual events.
    """
    if path and (is_thesis or events):
        option = "--thesis" if is_thesis else "--events"
        raise InputError(option, "it picks a default model. Leave out either it or --sapi-model.")
    document = Document.read(path) if path else _default(instance.study(events), is_thesis)
    model, domain = read_model(document), instance.domain.name
    if model.domain != domain:
        problem = f'this model is for "{model.domain}", but {instance.name} is for "{domain}".'
        raise document.error(("domain",), f"{problem} {TRAIN_AGAIN}")
    studies = instance.studies
    if model.events not in studies:
        problem = f'the {instance.format} format has no events "{model.events}".'
        raise document.error(("events",), f"{problem} {TRAIN_AGAIN}")
    study = studies[model.events]
    for number, term in enumerate(model.terms):
        if any(term.predictor == earlier.predictor for earlier in model.terms[:number]):
            problem = f'"{term.predictor}" is listed twice. Remove one.'
            raise document.error(("terms", number, "predictor"), problem)
        if term.predictor not in study.predictors:
            problem = f'{study.name} have no predictor "{term.predictor}".'
            fix = f"{suggest(term.predictor, study.predictors)} Or fit the model again."
            raise document.error(("terms", number, "predictor"), f"{problem} {fix}")
    return model, study


def _default(study: Study, is_thesis: bool) -> Document:
    if is_thesis and not study.thesis_predictors:
        problem = f"the thesis has no predictors for {study.name}. Use the default model."
        raise InputError("thesis", problem)
    name = f"{study.name}-thesis.json" if is_thesis else f"{study.name}.json"
    if not study.models or not (file := resources.files(study.models) / name).is_file():
        problem = f"there is no default model {name}."
        fix = "Fit one with `recover sapi train`, and name it here."
        raise InputError("--sapi-model", f"{problem} {fix}")
    with resources.as_file(file) as path:
        return Document.read(path)
