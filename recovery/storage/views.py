"""What can be made of a kept run: its files, its page, and a comparison with another."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any, NamedTuple

from recovery.jobs.bundle import FileBundle
from recovery.plan.comparison import Comparison, compare
from recovery.plan.explanation import Action
from recovery.plugins import Instance, PlanData
from recovery.solving.result import Result, numbered
from recovery.storage.cases import bundle_of_data, require_plain_name, without_folders
from recovery.storage.store import NotKept, Store
from recovery.text.errors import InputError
from recovery.text.flaws import LISTED_BY


class PlanId(NamedTuple):
    run: int
    alternative: int = 0

    def __str__(self) -> str:
        return f"Run {self.run}" + f", alternative {self.alternative}" * bool(self.alternative)


class Export(NamedTuple):
    files: Mapping[Path, bytes]
    check: list[str]
    """The arguments with which `recover check` judges the plan again."""


def run_data(store: Store, run: int) -> dict[str, Any]:
    """A run as JSON. The result is read last, so no status tells of one that it lacks."""
    return asdict(store.run(run)) | {"result": store.summary(run)}


def plan_files(instance: Instance, plan: PlanData, output: Path) -> dict[Path, bytes]:
    return dict(zip(instance.outputs(output), instance.contents(plan), strict=True))


def orders(store: Store, plan: PlanId) -> Sequence[Action]:
    if not (store.summary(plan.run) or {}).get("valid"):
        raise NotKept(f"run {plan.run}", "it has no valid plan, and so no orders. Name another.")
    with store.reopened(plan.run) as instance:
        return instance.orders_for(store.plan(*plan))


def report(store: Store, plan: PlanId, *, embedded: bool = False) -> str:
    from recovery.report.page import page

    with store.reopened(plan.run) as instance:
        result = store.outcome(plan.run).result(instance)
        if plan.alternative:
            result = _of_alternative(instance, result, store.plan(*plan))
        notes = [*instance.reading_notes, *result.notes]
        notes = [note.replace(LISTED_BY, "") for note in notes] if embedded else notes
        result = replace(result, notes=list(dict.fromkeys(notes)))
        return without_folders(page(instance, result, embedded=embedded))


def compare_runs(store: Store, a: PlanId, b: PlanId) -> tuple[Comparison, Mapping[str, str]]:
    """Two plans side by side, each judged in its own run's situation; and their words."""
    plans = _plans_of_one_instance(store, a, b)
    with store.reopened(a.run) as instance, store.reopened(b.run) as instance_b:
        return compare(instance, *plans, instance_b), instance.words


def comparison_report(store: Store, a: PlanId, b: PlanId, *, embedded: bool = False) -> str:
    from recovery.report.page import NamedPlan, page_of_plans

    plans = _plans_of_one_instance(store, a, b)
    with store.reopened(a.run) as instance, store.reopened(b.run) as instance_b:
        named = list(map(NamedPlan, (instance, instance_b), (str(a), str(b)), plans))
        return without_folders(page_of_plans(named, embedded=embedded))


def export(store: Store, run: int, folder: Path) -> Export:
    """The run's inputs and plans, as the files that they were or would have been."""
    case, plans = store.case(run), store.outcome(run).plans
    files: dict[Path, bytes] = {}

    def put(bundle: FileBundle, home: Path) -> str:
        for name in bundle.name, *bundle.files:
            require_plain_name(name)
        files.update(bundle.placed(home))
        return str(home / bundle.name)

    with store.reopened(run) as instance:
        issued = instance.issued if instance.situation.is_next_round else None
        output = folder / instance.default_output()
        for number, plan in enumerate(plans):
            files |= plan_files(instance, plan, numbered(output, number))
    network = store.bundle(case.network)
    check = [put(network, folder / "instance"), str(output)]
    check += _options(case.flags)
    for flag, bundles in case.bundles.items():
        for number, bundle in enumerate(bundles, 1):
            check.append(f"--{flag}={put(bundle, folder / f'{flag}-{number}')}")
    if issued is not None:
        check.append(f"--start-from={put(bundle_of_data('issued', issued), folder)}")
    if case.objective:
        check.append(f"--objective={case.objective}")
    if network.encoding:
        check.append(f"--encoding={network.encoding}")
    return Export(files, check if plans else [])


def _plans_of_one_instance(store: Store, a: PlanId, b: PlanId) -> tuple[PlanData, PlanData]:
    if store.run(a.run).instance != store.run(b.run).instance:
        problem = "they are of different instances. Name two runs of one."
        raise InputError(f"runs {a.run} and {b.run}", problem)
    return store.plan(*a), store.plan(*b)


def _options(flags: Mapping[str, Any]) -> Iterator[str]:
    return (f"--{name}={text}" for name, texts in flags.items() for text in texts)


def _of_alternative(instance: Instance, result: Result, plan: PlanData) -> Result:
    verdict = instance.check(plan)
    data, changes, counts = instance.annotate(plan, verdict)
    return replace(
        result,
        status=result.status if verdict.cost == result.cost else "feasible",
        plan=data,
        cost=verdict.cost,
        breakdown=verdict.breakdown,
        changes=changes,
        counts=counts,
        alternatives=(),
        cost_without_pins=None,
        pin_cost_is_estimate=False,
    )
