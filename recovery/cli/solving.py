"""`recover rail` and its like: solve one instance and write the plan."""

import gc
import json
import os
import signal
from collections.abc import Callable
from dataclasses import asdict, replace
from functools import partial
from pathlib import Path
from typing import Any

import click

from recovery.api.solving import ROUNDS, flags_on_cluster, on_cluster
from recovery.cli.exits import Exit
from recovery.cli.options import (
    PATH,
    database_option,
    json_option,
    model_option,
    objective_option,
    scheduler_option,
    solving_options,
)
from recovery.cli.reading import incident_options, pop_incidents
from recovery.plugins import Domain, Instance
from recovery.situation.listing import situation_json
from recovery.solving.clock import Clock, OutOfTime
from recovery.solving.deadline import in_time
from recovery.solving.driver import MORE_TIME, deadline_of, no_result
from recovery.solving.planning import make_plans
from recovery.solving.result import Result, numbered
from recovery.solving.settings import Settings
from recovery.text.bulk import rare_collections
from recovery.text.errors import InputError
from recovery.text.writing import require_writable, write_files

EXIT_SECONDS = 0.25
"""Kept back from the limit, for the summary and for Python's own exit."""
ORDERS_SECONDS, ORDERS_SHARE = 0.1, 0.7
"""Likewise, for the orders: to load the code, and then a share of what a plan's check takes."""


def solving_command(domain: Domain) -> click.Command:
    @click.command(domain.name, help=domain.summary)
    @click.argument("instance", type=PATH)
    @click.option(
        "-o",
        "--output",
        type=PATH,
        metavar="PLAN",
        help="Default: named after the instance, in the current folder.",
    )
    @solving_options
    @model_option
    @objective_option
    @click.option(
        "--allow-conflicts",
        is_flag=True,
        help="If no valid plan is found, write one with conflicts, marked as not valid.",
    )
    @click.option(
        "--start-from",
        type=PATH,
        metavar="PLAN",
        help="Begin with this plan and the incidents that it records. With --now it was issued.",
    )
    @click.option(
        "--alternatives",
        type=int,
        default=0,
        metavar="N",
        help="Also write N plans that each reverse a decision of the best.",
    )
    @click.option("--report", type=PATH, metavar="PAGE", help="Also write an HTML page.")
    @click.option(
        "--write-model", type=PATH, metavar="FILE", help="Also write the MILP, as .lp or .mps."
    )
    @database_option("Also keep the run in this database.")
    @scheduler_option
    @click.option(
        "--rounds",
        type=int,
        metavar="N",
        help=f"In which a scheduler's workers pass on the best plan. Default: {ROUNDS}.",
    )
    @json_option
    @click.pass_context
    def command(context: click.Context, /, **options: Any) -> None:
        context.exit(_solve(domain, Clock(context.obj, EXIT_SECONDS), **options))

    command.params += incident_options([domain])
    for name, meaning in domain.exports.items():
        command.params.append(click.Option([f"--{name}"], type=PATH, metavar="FILE", help=meaning))
    return command


@rare_collections()
def _solve(
    domain: Domain[Instance, Any],
    clock: Clock,
    instance: Path,
    output: Path | None,
    report: Path | None,
    db: Path | None,
    objective: str | None,
    scheduler: str | None,
    rounds: int | None,
    as_json: bool,
    **options: Any,
) -> Exit:
    from recovery.cli.progress import progress_display
    from recovery.cli.summary import print_summary
    from recovery.report.page import page
    from recovery.storage.recording import recording

    if (incidents := pop_incidents(options)) and scheduler:
        raise flags_on_cluster()
    paths = {name: options.pop(name.replace("-", "_")) for name in domain.exports}
    settings = Settings(**options)
    clock.deadline = deadline_of(domain, settings)
    try:
        read = partial(domain.read, instance, objective, incidents, settings.start_from)
        problem = in_time(clock, read)
    except OutOfTime:
        return _unread(instance, no_result(settings.method, clock), clock, as_json)
    clock.exit_time, clock.orders_share = clock.exit_time + ORDERS_SECONDS, ORDERS_SHARE
    settings, stand_in = on_cluster(problem, instance, settings, scheduler, rounds)
    output = output or Path(problem.default_output())
    exporters = {path: problem.exporter(name, path) for name, path in paths.items() if path}
    extras = [path for path in (settings.write_model, report, *exporters) if path]
    plans = (numbered(output, number) for number in range(settings.alternatives + 1))
    outputs = [path for plan in plans for path in problem.outputs(plan)]
    require_writable([*outputs, *extras], _inputs(problem, settings))
    for path in output, *exporters:
        if path.exists() and not path.samefile(instance):
            _spare_instance(domain, path)
    stamps = {path: _stamp(path) for path in extras}
    with (
        recording(db, instance, problem, incidents, settings, [*outputs, *extras]) as recorder,
        clock.stopped_by(signal.SIGINT, signal.SIGTERM),
    ):
        with progress_display() as watch:
            result = make_plans(problem, settings, clock, watch, stand_in)
        written = result.write(output) if result.plan or result.draft else []
        result = recorder.finish(result)
        for path, export in exporters.items() if result.plan else ():
            result = _also_written(result, path, partial(export, result.plan or {}))
        if report:
            result = _also_written(result, report, lambda: page(problem, result).encode())
        if as_json:
            fields = _as_json(result, clock, output if written else None)
            if problem.feed_use:
                fields["live_updates"] = problem.feed_use._asdict()
            click.echo(json.dumps(fields | {"ignored": problem.ignored, "run": recorder.run}))
        written += [path for path in extras if _stamp(path) != stamps[path]]
        print_summary(problem, result, written, brief=as_json)
        if recorder.run and not as_json:
            click.echo(f"Kept as run {recorder.run} in {db}")
    gc.freeze()  # or Python would scan every object on its way out
    if result.draft:
        return Exit.VIOLATIONS
    return Exit.VALID if result.plan else Exit.NO_PLAN


def _unread(instance: Path, result: Result, clock: Clock, as_json: bool) -> Exit:
    click.echo(f"{instance}: The time ended while it was being read. {MORE_TIME}", err=True)
    if as_json:
        click.echo(json.dumps(_as_json(result, clock, None) | {"ignored": [], "run": None}))
    return Exit.NO_PLAN


def _also_written(result: Result, path: Path, content: Callable[[], bytes]) -> Result:
    """Writes a further file. The plan is on disk by now, so a failure only adds a note."""
    try:
        write_files({path: content()})
    except InputError as error:
        cause = str(error)
    except Exception as error:
        cause = f"This is a fault in recover. Please report it: {error!r}"
    else:
        return result
    return replace(result, notes=[*result.notes, f"{path} was not written. {cause}"])


def _inputs(problem: Instance, settings: Settings) -> list[Path]:
    start, inputs = settings.start_from, [*problem.inputs, *filter(None, [settings.sapi_model])]
    if not isinstance(start, Path):
        return inputs
    return [*inputs, *(problem.outputs(start) if start.is_dir() else [start])]


def _stamp(path: Path) -> int | None:
    """A number that changes when the file is written. A method may end before it has a model."""
    return path.stat().st_mtime_ns if os.path.exists(path) else None  # noqa: PTH110 (never raises)


def _spare_instance(domain: Domain, output: Path) -> None:
    """An earlier plan may be replaced, but an instance is someone's work."""
    try:
        domain.read(output)
    except InputError:
        return
    raise InputError(str(output), "this is an instance, not a plan. Name another output with -o.")


def _as_json(result: Result, clock: Clock, output: Path | None) -> dict[str, Any]:
    first_plan, draft = result.first_plan_seconds, result.draft
    return {
        "status": result.status,
        "valid": result.plan is not None,
        "cost": result.cost,
        "currency": result.currency,
        "lower_bound": result.lower_bound,
        "gap": result.gap,
        "breakdown": result.breakdown,
        "counts": result.counts,
        "margins": [margin._asdict() for margin in result.margins],
        "seconds": round(clock.elapsed, 3),
        "first_plan_seconds": first_plan and round(first_plan, 3),
        "first_plan_cost": result.first_plan_cost,
        "first_plan_breakdown": result.first_plan_breakdown,
        "progress": result.progress,
        "bounds": result.bounds,
        "cost_without_pins": result.cost_without_pins,
        "pin_cost": result.pin_cost,
        "pin_cost_is_estimate": result.pin_cost_is_estimate,
        **situation_json(result.situation),
        "orders": [order.as_json() for order in result.orders],
        "alternatives": [
            {"text": text, "cost": cost, "output": output and str(numbered(output, number))}
            for number, (text, cost, _) in enumerate(result.alternatives, 1)
        ],
        "compile_seconds": round(clock.compile_seconds, 3),
        "method": result.method,
        "iterations": result.iterations,
        "stopped_by": result.stopped_by,
        "output": output and str(output),
        "reason": result.reason,
        "clash": result.clash,
        "conflicts": [asdict(conflict) for conflict in draft.conflicts] if draft else [],
        "conflict_penalty": draft and draft.penalty,
        "notes": result.notes,
    }
