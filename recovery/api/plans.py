"""Checking, explaining, comparing and showing anyone's plans."""

import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from recovery.api.flags import Lifted, lifts_of
from recovery.api.sources import (
    InstanceLike,
    PathLike,
    PlanLike,
    instance_of,
    plan_source,
    situated,
    valid_plan,
)
from recovery.plan import comparison
from recovery.plan.explanation import Action
from recovery.plugins import Instance, PlanData, Source
from recovery.solving.draft import unmarked
from recovery.solving.frames import Frames
from recovery.solving.result import Result
from recovery.text.document import Document
from recovery.text.encodings import decoding
from recovery.text.errors import InputError, suggest
from recovery.text.writing import require_writable, write_files
from recovery.verdict import Verdict

if TYPE_CHECKING:
    from recovery.report.shown_plan import ShownPlan


class Briefing(NamedTuple):
    """What a valid plan asks the controller to do, and why."""

    orders: Sequence[Action]
    """In time order."""
    causes: Mapping[str, Sequence[str]]
    """For each that is changed, the sentences that lead back to the incident."""
    notes: Sequence[str]


def check(
    instance: InstanceLike,
    plan: PlanLike,
    *,
    lift: Lifted | Iterable[Lifted] = (),
    encoding: str | None = None,
) -> Verdict:
    """The independent checker's verdict on a plan.

    It is judged in the situation that it records, less what you `lift`, and with the instance's own
    incidents. An instance that was read with an issued plan has the whole situation.
    """
    with decoding(encoding):
        problem = instance_of(instance).as_recorded(source := plan_source(plan), lifts_of(lift))
        verdict = problem.verdict_on(source)
    return replace(verdict, notes=list(dict.fromkeys([*problem.reading_notes, *verdict.notes])))


def frames(instance: InstanceLike, plan: PlanLike, *, encoding: str | None = None) -> Frames:
    """Anyone's plan as data frames, like those of a result. It is judged as `check` does."""
    with decoding(encoding):
        problem = instance_of(instance).as_recorded(source := _unmarked(plan_source(plan)))
        return Frames(problem, problem.plan_data(source))


def explain(
    instance: InstanceLike,
    plan: PlanLike,
    *names: str,
    actor: str | Iterable[str] = (),
    encoding: str | None = None,
) -> Briefing:
    """A valid plan's orders and the causes of its delays, or only those of some `names`.

    `actor` keeps only the orders for some, such as "signallers". The start of its name will do.
    """
    with decoding(encoding):
        briefing = briefing_on(*valid_plan(instance, plan), names)
    actors = [actor] if isinstance(actor, str) else list(actor)
    return briefing._replace(orders=orders_for(actors, briefing.orders))


def compare(
    instance: InstanceLike, plan_a: PlanLike, plan_b: PlanLike, *, encoding: str | None = None
) -> comparison.Comparison:
    """Two plans side by side. Each is judged as `check` does."""
    with decoding(encoding):
        a, b = plans = plan_source(plan_a), plan_source(plan_b)
        problem, problem_b = situated(instance_of(instance), plans)
        return comparison.compare(problem, a, b, problem_b)


def html_report(
    instance: InstanceLike,
    plan: PlanLike,
    other: PlanLike | None = None,
    *,
    output: PathLike | None = None,
    encoding: str | None = None,
) -> str:
    """The page of a plan, valid or not, or of two side by side. It is also written to `output`.

    The page of one `Result` is that of its run.
    """
    from recovery.report.page import page, page_of

    with decoding(encoding):
        problem = instance_of(instance)
        run = plan if isinstance(plan, Result) and other is None else None
        plans = [] if run else [plan_source(own) for own in (plan, other) if own is not None]
        if output is not None:
            require_page_output(Path(output), problem, plans)
        if run:
            text = page(run._instance or problem, run)
        else:
            text = page_of(shown_plans(situated(problem, plans), plans))
    if output is not None:
        write_files({Path(output): text.encode()})
    return text


def briefing_on(instance: Instance, plan: PlanData, names: Sequence[str]) -> Briefing:
    """`explain`, for a valid plan and the instance in its situation."""
    explanation = instance.briefing(plan)
    notes = [*instance.notes, *instance.notes_on(plan)]
    if not names:
        return Briefing(explanation.actions, explanation.causes, notes)
    known = [*explanation.causes, *explanation.on_time]
    causes = {who: explanation.causes.get(who, []) for own in names for who in _meant(own, known)}
    return Briefing([order for order in explanation.actions if order.who in causes], causes, notes)


def orders_for(actors: Sequence[str], orders: Sequence[Action]) -> list[Action]:
    """With no actor, all the orders."""
    starts = tuple(actor.strip().casefold() for actor in actors) or ""
    return [order for order in orders if order.actor.startswith(starts)]


def shown_plans(instances: Sequence[Instance], plans: Sequence[Source]) -> "list[ShownPlan]":
    """Plans that each have their instance, checked for a page."""
    from recovery.report.shown_plan import ShownPlan

    names = [plan.absolute().name if isinstance(plan, Path) else "plan" for plan in plans]
    each = zip(instances, names, map(_unmarked, plans), strict=True)
    return [ShownPlan.checked(*own) for own in each]


def require_page_output(output: Path, instance: Instance, plans: Sequence[Source]) -> None:
    """Only a page may be replaced. Any other file may be someone's plan."""
    paths = (plan for plan in plans if isinstance(plan, Path))
    inputs = [file for path in paths for file in (path.iterdir() if path.is_dir() else [path])]
    require_writable([output], [*instance.inputs, *(i for i in inputs if not _is_page(i))])
    if output.exists() and not _is_page(output):
        raise InputError(str(output), "this is not a page. Name an output that ends in .html.")


def _is_page(path: Path) -> bool:
    return not {".html", ".htm"}.isdisjoint(suffix.lower() for suffix in path.suffixes)


def _unmarked(plan: Source) -> Source:
    """Any plan but a draft is left to its checker to read, which can name the line of a fault."""
    with suppress(InputError):
        data = Document.of(plan, "plan").data
        if isinstance(data, dict) and data.get("valid") is False:
            return unmarked(data)
    return plan


def _meant(name: str, known: Sequence[str]) -> list[str]:
    """Case and blanks do not count, "3" finds "train 3", and "AF1" finds it on every date."""
    if name in known:
        return [name]
    wanted = _folded(name)
    if found := [who for who in known if wanted in (_folded(who), _folded(who.split("@")[0]))]:
        return found
    raise InputError("NAME", f'the plan has no "{name}". {suggest(name, known)}')


def _folded(name: str) -> str:
    return "".join(re.sub(r"^(train|flight|crew) ", "", name.casefold()).split())
