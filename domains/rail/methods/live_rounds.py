"""A round whose only news is a live feed's. What that news does not bear on stays as issued."""

from contextlib import suppress
from functools import partial

from domains.rail.methods.first_plan import Start
from domains.rail.methods.passengers.rounds import counting_passengers
from domains.rail.methods.scoping import Method, ScopedSearch
from domains.rail.methods.service.trial import Trial
from domains.rail.model.instance import RailInstance
from domains.rail.model.timetable.instance import Timed, TimetableInstance
from domains.rail.problem.day.news import changed_without_news, trains_with_news
from domains.rail.problem.service.workings import Service
from recovery.kernels.compiling import compilation_off
from recovery.solving.run import FirstPlanRefused, NoPlan, Run

ONLY_RETIMED = "The feed has no news, so the issued plan's decisions stand. Only seconds change."
UNDOING_SHARE = 0.1
"""Of the time: what is kept back to take out the changes that no news bears on."""


def keeping_to_news(search: Method, instance: RailInstance, run: Run) -> None:
    """Runs a search, unless the issued plan only needs new times."""
    if (
        isinstance(instance, TimetableInstance)
        and instance.day.reported is not None
        and (journeys := instance.journeys_in(instance.issued or {}))
    ):
        _play_live_round(search, instance, Timed(instance.timetable, journeys), run)
    else:
        search(instance, run)


def _play_live_round(search: Method, instance: TimetableInstance, issued: Timed, run: Run) -> None:
    news = trains_with_news(instance.timetable, instance.day)
    if not news and _offer_retimed(instance, issued, run):
        run.note(ONLY_RETIMED)
        return
    with run.clock.within((1 - UNDOING_SHARE) * run.clock.remaining):
        search(instance, run)
    if run.best is None or run.clock.interrupted:
        return
    needless = changed_without_news([issued, found := instance.timed(run.best)], news)
    if needless and (mixed := _mixed(instance, issued, found, needless)):
        _offer_retimed(*mixed, run)


def _mixed(
    instance: TimetableInstance, issued: Timed, found: Timed, as_issued: set[str]
) -> tuple[TimetableInstance, Timed] | None:
    """The plan that was found, but with the trains named as they were issued."""
    old, new = issued.timetable.service, found.timetable.service
    if instance.service_rules and old and new:
        workings = [own for own in old.workings if own.train in as_issued]
        workings += (own for own in new.workings if own.train not in as_issued)
        empty_runs = {name: own for name, own in old.empty_runs.items() if name in as_issued}
        empty_runs |= {name: own for name, own in new.empty_runs.items() if name not in as_issued}
        if not instance.service_rules.allow(service := Service.of(workings, empty_runs)):
            return None
        instance = instance.working(service, _skipping(found))
    journeys = {t: own for t, own in issued.journeys.items() if t.whole_name in as_issued}
    journeys |= {t: own for t, own in found.journeys.items() if t.whole_name not in as_issued}
    return instance, Timed(instance.timetable, journeys)


def _skipping(plan: Timed) -> set[str]:
    return {t.whole_name for t, visits in plan.journeys.items() if any(v.skips for v in visits)}


def _offer_retimed(instance: TimetableInstance, plan: Timed, run: Run) -> bool:
    """Gives the run a plan's decisions at their earliest times, if any fit, whatever they cost."""
    draft = run.aside()
    with suppress(NoPlan):
        counting_passengers(partial(_retime, plan), instance, draft)
    if draft.best is None:
        return False
    try:
        run.prefer(draft.best, draft.estimate)
    except FirstPlanRefused:
        run.withdraw()
        return False
    return True


def _retime(plan: Timed, instance: RailInstance, run: Run) -> None:
    assert isinstance(instance, TimetableInstance)
    if instance.service_rules:
        Trial(run, instance, set(), plan.journeys, is_given=False).search(_follow_carried)
    else:
        ScopedSearch(instance, run, start=plan.journeys).search(_follow_carried)


def _follow_carried(instance: RailInstance, run: Run) -> None:
    with compilation_off(run.clock):
        start = Start(instance, run)
        start.offer(start.following(instance.carried()))
