"""Training and evaluation, from the paths that the user gave."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from recovery.finding import find_instances, read_instance
from recovery.parameters import require_number
from recovery.plugins import Instance
from recovery.plugins.study import PARAMETERS, Study
from recovery.sapi.evaluation import Evaluation, evaluate
from recovery.sapi.model import FORMAT, VERSION, SapiModel, TrainingInstance, model_for, read_model
from recovery.sapi.regression import regress
from recovery.sapi.samples import (
    Sample,
    Scenario,
    pooled,
    sample_of,
    scenario_of,
    with_sampled_incidents,
)
from recovery.solving.run import NoPlan
from recovery.solving.settings import Settings
from recovery.text.document import Document
from recovery.text.errors import InputError, suggest
from recovery.text.writing import require_writable, write_files

USUAL_SAMPLES, MOST_SAMPLES = 20, 10_000
THESIS = "thesis"
Log = Callable[[str], None]


@dataclass(frozen=True)
class TrainingSettings:
    """The instances to solve for training or evaluation, and how to solve them."""

    paths: Sequence[Path]
    samples: int | None
    settings: Settings
    log: Log = lambda _: None

    def __post_init__(self) -> None:
        require_number("--samples", self.samples, int, 0, MOST_SAMPLES)


def train(
    training: TrainingSettings, output: Path, events: str | None, predictors: Sequence[str]
) -> tuple[SapiModel, list[str]]:
    """Fits a model and writes it to `output`. Returns the model, and any warnings."""
    instances = _read(training.paths)
    studies = [instance.study(events) for instance in instances]
    study = _same_study(instances, studies)
    names = _chosen(study, predictors)
    require_writable([output], [path for instance in instances for path in instance.inputs])
    _require_no_overwrite(output)
    is_alone = len(instances) == 1 and study.sampler is not None
    samples = USUAL_SAMPLES * is_alone if training.samples is None else training.samples
    solved = _solved(
        _scenarios(instances, study, samples, f"train {training.settings.seed}"), study, training
    )
    regression = regress(*pooled([sample for _, sample in solved], names))
    model = SapiModel(
        format=FORMAT,
        version=VERSION,
        domain=instances[0].domain.name,
        events=study.name,
        intercept=regression.intercept,
        intercept_error=regression.intercept_error,
        terms=regression.terms,
        fit=regression.fit,
        instances=[
            TrainingInstance(name=scenario.name, fingerprint=scenario.fingerprint)
            for scenario, _ in solved
        ],
    )
    write_files({output: model.text().encode()})
    return model, regression.notes


def evaluate_model(
    training: TrainingSettings, fix_below: float, events: str | None, *, is_thesis: bool
) -> tuple[Evaluation, dict[str, Evaluation]]:
    """A model's evaluation on all the instances together, and on each by its name."""
    fix_below = PARAMETERS["fix_below"].value_of(fix_below, "--fix-below")
    instances, settings = _read(training.paths), training.settings
    found = [
        model_for(each, settings.sapi_model, is_thesis=is_thesis, events=events)
        for each in instances
    ]
    model, study = found[0][0], _same_study(instances, [study for _, study in found])
    scenarios = _scenarios(instances, study, training.samples or 0, f"evaluate {settings.seed}")
    seen = {each.fingerprint for each in model.instances}
    for scenario in (scenario for scenario in scenarios if scenario.fingerprint in seen):
        fix = "Leave it out, or add --samples N to give it new incidents."
        raise InputError(scenario.name, f"the model was fitted on this instance. {fix}")
    solved = _solved(
        scenarios, study, replace(training, settings=replace(settings, sapi_model=None))
    )

    def judged(sample: Sample) -> Evaluation:
        return evaluate(model.probabilities(sample.predictors), sample.affected, fix_below)

    together = pooled([sample for _, sample in solved], study.predictors)
    return judged(together), {scenario.name: judged(sample) for scenario, sample in solved}


def _read(paths: Sequence[Path]) -> list[Instance]:
    return [read_instance(path) for path in find_instances(paths).values()]


def _same_study(instances: Sequence[Instance], studies: Sequence[Study]) -> Study:
    for instance, study in zip(instances, studies, strict=True):
        if study is not studies[0]:
            problem = f"its events are {study.name}, but {instances[0].name} has {studies[0].name}."
            raise InputError(instance.name, f"{problem} Name instances of one format.")
    return studies[0]


def _chosen(study: Study, given: Sequence[str]) -> list[str]:
    known = {name: (name,) for name in study.predictors}
    groups = known | ({THESIS: study.thesis_predictors} if study.thesis_predictors else {})
    for name in (name for name in given if name not in groups):
        problem = f'{study.name} have no predictor "{name}".'
        raise InputError("--predictor", f"{problem} {suggest(name, groups)}")
    return list(dict.fromkeys(name for group in given or known for name in groups[group]))


def _require_no_overwrite(output: Path) -> None:
    """Refuses an output that is there already, unless it is an earlier model."""
    try:
        if output.exists():
            read_model(Document.read(output))
    except InputError:
        problem = "is already there, and is not a SAPI model of this release."
        raise InputError(str(output), f"{problem} Name another output (option -o).") from None


def _scenarios(
    instances: Sequence[Instance], study: Study, samples: int, purpose: str
) -> list[Scenario]:
    scenarios = list(map(scenario_of, instances))
    if not samples:
        return scenarios
    return [
        new
        for scenario in scenarios
        for new in with_sampled_incidents(scenario, study, samples, purpose)
    ]


def _solved(
    scenarios: Sequence[Scenario], study: Study, training: TrainingSettings
) -> list[tuple[Scenario, Sample]]:
    solved = []
    for count, scenario in enumerate(scenarios, 1):
        try:
            sample = sample_of(scenario.instance, study, training.settings)
            outcome = f"{sample.affected.sum():,} of {len(sample.affected):,} events are affected."
            solved.append((scenario, sample))
        except NoPlan as failure:
            outcome = f"left out. {failure}"
        training.log(f"[{count}/{len(scenarios)}] {scenario.name}: {outcome}")
    if not any(len(sample.affected) for _, sample in solved):
        problem = "none has both a plan and an event that could change."
        raise InputError("instances", f"{problem} Name others, or raise --time-limit.")
    return solved
