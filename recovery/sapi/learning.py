"""Training and evaluation, from the paths that the user gave."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from recovery.finding import find_instances, read_instance
from recovery.plugins import Instance
from recovery.sapi.evaluation import Evaluation, evaluate
from recovery.sapi.model import FORMAT, VERSION, Model, Seen, model_for, read_model
from recovery.sapi.regression import regress
from recovery.sapi.samples import Case, Sample, case_of, pooled, sample_of, with_sampled_incidents
from recovery.sapi.study import Study
from recovery.solving.run import NoPlan
from recovery.solving.settings import Settings
from recovery.text.document import Document
from recovery.text.errors import InputError, suggest
from recovery.text.writing import require_writable, write_files

USUAL_SAMPLES = 20
THESIS = "thesis"
Teller = Callable[[str], None]


class Lesson(NamedTuple):
    """What to solve, and how."""

    paths: Sequence[Path]
    samples: int | None
    settings: Settings
    tell: Teller


def train(
    lesson: Lesson, output: Path, events: str | None, predictors: Sequence[str]
) -> tuple[Model, list[str]]:
    """Writes the model, and returns it with any warnings."""
    instances = _read(lesson.paths)
    studies = [instance.study(events) for instance in instances]
    study = _same_study(instances, studies)
    names = _chosen(study, predictors)
    require_writable([output], [path for instance in instances for path in instance.inputs])
    _spare_other_files(output)
    is_alone = len(instances) == 1 and study.sampler is not None
    samples = USUAL_SAMPLES * is_alone if lesson.samples is None else lesson.samples
    solved = _solved(
        _cases(instances, study, samples, f"train {lesson.settings.seed}"), study, lesson
    )
    regression = regress(*pooled([sample for _, sample in solved], names))
    model = Model(
        format=FORMAT,
        version=VERSION,
        domain=instances[0].domain.name,
        events=study.name,
        intercept=regression.intercept,
        intercept_error=regression.intercept_error,
        terms=regression.terms,
        fit=regression.fit,
        instances=[Seen(name=case.name, fingerprint=case.fingerprint) for case, _ in solved],
    )
    write_files({output: model.text().encode()})
    return model, regression.notes


def examine(
    lesson: Lesson, fix_below: float, events: str | None, *, is_thesis: bool
) -> tuple[Evaluation, dict[str, Evaluation]]:
    """Of all the instances together, and of each."""
    instances, settings = _read(lesson.paths), lesson.settings
    found = [
        model_for(each, settings.sapi_model, is_thesis=is_thesis, events=events)
        for each in instances
    ]
    model, study = found[0][0], _same_study(instances, [study for _, study in found])
    cases = _cases(instances, study, lesson.samples or 0, f"evaluate {settings.seed}")
    seen = {each.fingerprint for each in model.instances}
    for case in (case for case in cases if case.fingerprint in seen):
        fix = "Leave it out, or add --samples N to give it new incidents."
        raise InputError(case.name, f"the model was fitted on this instance. {fix}")
    solved = _solved(cases, study, lesson._replace(settings=replace(settings, sapi_model=None)))

    def judged(sample: Sample) -> Evaluation:
        return evaluate(model.probabilities(sample.predictors), sample.affected, fix_below)

    together = pooled([sample for _, sample in solved], study.predictors)
    return judged(together), {case.name: judged(sample) for case, sample in solved}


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


def _spare_other_files(output: Path) -> None:
    """An earlier model may be replaced, but nothing else."""
    try:
        if output.exists():
            read_model(Document.read(output))
    except InputError:
        problem = "is already there, and is not a SAPI model of this release."
        raise InputError(str(output), f"{problem} Name another output (option -o).") from None


def _cases(instances: Sequence[Instance], study: Study, samples: int, purpose: str) -> list[Case]:
    cases = list(map(case_of, instances))
    if not samples:
        return cases
    return [new for case in cases for new in with_sampled_incidents(case, study, samples, purpose)]


def _solved(cases: Sequence[Case], study: Study, lesson: Lesson) -> list[tuple[Case, Sample]]:
    solved = []
    for count, case in enumerate(cases, 1):
        try:
            sample = sample_of(case.instance, study, lesson.settings)
            outcome = f"{sample.affected.sum():,} of {len(sample.affected):,} events are affected."
            solved.append((case, sample))
        except NoPlan as failure:
            outcome = f"left out. {failure}"
        lesson.tell(f"[{count}/{len(cases)}] {case.name}: {outcome}")
    if not any(len(sample.affected) for _, sample in solved):
        problem = "none has both a plan and an event that could change."
        raise InputError("instances", f"{problem} Name others, or raise --time-limit.")
    return solved
