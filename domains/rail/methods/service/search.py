"""Finding the best service: the flow's proposals, and on a small line any that may be better."""

from collections.abc import Callable, Container
from typing import TYPE_CHECKING

from domains.rail.methods.annealing import anneal, first_plans
from domains.rail.methods.scoping import Method, is_hurried, within_scope
from domains.rail.methods.service.prospects import is_promising, may_gain_by_changing
from domains.rail.methods.service.shortlist import Shortlist
from domains.rail.methods.service.skipping import likely_to_skip
from domains.rail.methods.service.standing import no_plan_unless_changed, require_possible
from domains.rail.methods.service.trial import Trial
from domains.rail.methods.service.trouble import COARSE, FINE, Trouble
from domains.rail.model.instance import RailInstance
from domains.rail.model.timetable.instance import TimetableInstance
from domains.rail.problem.facts import Pin
from domains.rail.problem.journeys import Journeys
from domains.rail.problem.service.bounds import Bounds
from domains.rail.problem.service.workings import Service
from recovery.plan.explanation import listed
from recovery.solving.run import Run

if TYPE_CHECKING:
    from domains.rail.methods.service.flow import Flow

COARSE_SHARES, FINE_SHARES = (0.9, 0.6, 0.4), (1.0, 0.85, 0.7, 0.55)
"""Of a busy place's time: what the flow's proposals may fill, in the order of trying them."""
FINE_SECONDS = 3
"""The fine flow takes about so many times as long as the coarse one."""
PROPOSING = 0.5
"""The share of the time, or of the moves, after which no further service is tried."""
SKIPPING = 0.35
"""With a smaller share of the time left, a graph with skipped stops is not worth compiling."""
TRIAL_MOVES, FIRST_TRIAL_MOVES = 2000, 8000
"""A first plan that still presses on its scope when the moves run out widens that far too much."""
LEAST_SECONDS = 1.5
"""With less left, a run that has a plan keeps its service, unless another is clearly wanted."""
SEARCH_GAIN = 5
"""A short search is taken to make a first plan so many times cheaper at most."""
FEW_CALLS = 120
"""A line with no more has services rebuilt at random."""
IDLE_CALLS, FRUITLESS_TRIALS = 6000, 120
"""Since the best plan: the most idle rounds times the line's calls, and the most trials."""
BARREN_ROUNDS = 70
PARENTS, FINALISTS = 12, 4
SMALL_TRIAL_MOVES = 200
NO_TIME_FOR_SERVICES = "There was no time to try turning or cancelling trains. Allow more time."
BEST_FOR_ITS_SERVICE = (
    "No other times or tracks for these trains and vehicles cost less. The gap is to a bound that "
    "also covers every other way to turn, cut or cancel trains."
)


def with_best_service(method: Method, instance: RailInstance, run: Run) -> None:
    """Runs a method on the best service, if the instance may have more than one."""
    if isinstance(instance, TimetableInstance) and instance.service_rules:
        ServiceSearch(instance, run).carry_out(method)
    else:
        within_scope(method, instance, run)


class ServiceSearch:
    def __init__(self, instance: TimetableInstance, run: Run) -> None:
        rules, standing = instance.service_rules, instance.timetable.service
        assert rules and standing, "The timetable may change its service."
        self._instance, self._run, self._rules, self._standing = instance, run, rules, standing
        self._bounds, self._suspects = Bounds(rules), set[str]()
        source = run.settings.start_from
        given = None if source is None else instance.service_in(instance.plan_data(source))
        is_other = given and source is not instance.issued and rules.allow(given)
        self._given = given if given and is_other else standing
        self._seconds, self._moves = run.clock.remaining, run.settings.iterations or 0
        self._is_small = sum(len(train.calls) for train in rules.whole.trains) <= FEW_CALLS
        self._tried: set[object] = set()
        self._trials: list[Trial] = []
        """The best of those that have a plan, the cheapest first."""

    @property
    def _best(self) -> Trial | None:
        return self._trials[0] if self._trials else None

    def carry_out(self, method: Method) -> None:
        run = self._run
        run.lower_bound = self._bounds.of_all()
        is_first = is_promising(self._rules, self._bounds.alone, self._given, run.lower_bound or 0)
        if is_hurried(self._instance, run):
            self._hurry(method, is_promising=is_first)
            return
        first = self._try(self._given, first_plans) if is_first else None
        if not self._best or self._is_worth_proposing():
            self._try_proposals()
        has_none_tried = self._tried <= {self._given.identity}
        is_too_late = has_none_tried and not (self._has_time() or run.is_done)
        if first and first is not self._best and first.cost < SEARCH_GAIN * run.estimate:
            self._search(first, anneal)
        for service in self._given, self._standing:
            if not self._best or (self._is_small and self._has_time()):
                self._try(service)
        if self._is_small:
            self._rebuild()
        if not self._best:
            self._say_why(method)
            return
        if is_too_late and self._is_change_wanted():
            run.note(NO_TIME_FOR_SERVICES)
        self._finish(self._with_skips(self._best), method)

    def _hurry(self, method: Method, *, is_promising: bool) -> None:
        """Times the given service, or the coarse flow's, or both: each only if it may be best."""
        run, given = self._run, self._given
        if is_promising and not self._is_change_wanted():
            self._try(given, method)
        if not self._best or self._is_congested(self._best):
            self._try_coarse_flow(Trouble(self._rules, given), method)
        for service in given, self._standing:
            if is_promising or not self._best:
                self._try(service, method)
        if self._best:
            run.stopped_by = run.reason_to_stop() or "stalled"
        else:
            self._say_why(method)

    def _is_congested(self, trial: Trial) -> bool:
        """Whether its trains hold each other up by more than it costs to cut one short."""
        return trial.estimate - (trial.lower_bound or 0) > self._rules.prices.cut

    def _is_worth_proposing(self) -> bool:
        is_late = self._run.clock.remaining < LEAST_SECONDS and not self._is_small
        return not self._run.is_done and (not is_late or self._is_change_wanted())

    def _is_change_wanted(self) -> bool:
        """What has been lifted may have made the changes of the issued service needless."""
        situation, changes = self._instance.situation, self._instance.timetable.service_changes
        if changes and situation.ended and not situation.has_only_live_news:
            return True
        return may_gain_by_changing(self._rules, self._bounds.alone, self._given)

    def _has_time(self) -> bool:
        run = self._run
        if run.is_done or run.clock.remaining <= 0:
            return False
        if run.settings.is_timed:
            return run.clock.remaining > (1 - PROPOSING) * self._seconds
        return run.iterations <= PROPOSING * self._moves

    def _try_proposals(self) -> None:
        """A coarse flow gives a plan soon. A fine one follows, if it has the time."""
        from domains.rail.methods.service.flow import Flow

        clock, trouble = self._run.clock, Trouble(self._rules, self._given)
        if not (coarse := self._try_coarse_flow(trouble, anneal)):
            return
        flow, needed = coarse[0], FINE_SECONDS * coarse[1]
        if self._has_time() and (needed < clock.remaining / 2 or not self._run.settings.is_timed):
            flow = Flow(trouble, FINE, self._seconds_for_flow())
            for share in FINE_SHARES:
                if self._has_time() and (service := flow.propose(share)):
                    self._try(flow.improve(self._has_time) or service)
        elif self._has_time():
            self._try(flow.improve(self._has_time))

    def _try_coarse_flow(self, trouble: Trouble, method: Method) -> "tuple[Flow, float] | None":
        """The flow and the seconds to its first proposal, if any train is upset.

        A first plan may outlast the limit, if the run's deadline allows that.
        """
        from domains.rail.methods.service.flow import Flow

        if not trouble.upset:
            return None
        clock, began = self._run.clock, self._run.clock.elapsed
        overtime = 0 if self._best else (began + clock.deadline) / 2
        with clock.ending_at(max(clock.limit, overtime)):
            flow = Flow(trouble, COARSE, self._seconds_for_flow())
            service = flow.propose(COARSE_SHARES[0])
            seconds = clock.elapsed - began
            self._try(service, method)
            for share in COARSE_SHARES[1:]:
                if not self._best:
                    self._try(flow.propose(share), method)
        return flow, seconds

    def _seconds_for_flow(self) -> Callable[[], float]:
        """A clock for a flow that begins now. It must leave the engine some time."""
        clock = self._run.clock
        kept = clock.remaining / 3 if self._run.settings.is_timed else 0
        return lambda: clock.remaining - kept

    def _with_skips(self, best: Trial) -> Trial:
        """The best trial, or one that goes on from it and may skip the late trains' stops."""
        run = self._run
        is_early = run.clock.remaining > SKIPPING * self._seconds or not run.settings.is_timed
        has_time = is_early and not (self._is_small or run.reason_to_stop())
        if not (has_time and (skipping := likely_to_skip(*best.best))):
            return best
        trial = self._trial(best.service, skipping, best.best.journeys)
        trial.sample(first_plans, 0)
        return trial if trial.cost <= best.cost + 1e-6 else best

    def _rebuild(self) -> None:
        """Tries services near the best ones, in the order of their bounds."""
        run, idle, fruitless = self._run, 0, 0
        shortlist = Shortlist(self._rules, self._bounds, self._standing, run.settings.seed)
        if not self._best:
            self._try(shortlist.bare)
        for trial in self._trials:
            shortlist.add_reshunted(trial.service)
        calls = max(1, sum(len(train.calls) for train in self._rules.whole.trains))
        while idle * calls < IDLE_CALLS and fruitless < FRUITLESS_TRIALS:
            has_time = self._has_time() if self._best else run.clock.remaining > 0
            if not has_time or shortlist.barren_rounds > BARREN_ROUNDS:
                break
            least, idle = run.estimate, idle + 1
            shortlist.explore([own.service for own in self._trials], least)
            if (service := shortlist.take(least)) and self._try(service):
                shortlist.add_reshunted(service)
                idle, fruitless = (0, 0) if run.estimate < least else (idle - 1, fruitless + 1)
        for trial in self._trials[:FINALISTS]:
            trial.sample(anneal, 10 * SMALL_TRIAL_MOVES)
        self._trials.sort(key=lambda trial: trial.cost)

    def _try(self, service: Service | None, method: Method = anneal) -> Trial | None:
        """Gives a service a short search, unless it has had one or cannot be the best."""
        if not service or service.identity in self._tried or not self._rules.allow(service):
            return None
        self._tried.add(service.identity)
        if self._bounds.of_service(service) >= self._run.estimate:
            return None
        trial = self._trial(service, self._rules.whole.named if self._is_small else ())
        self._search(trial, method)
        return trial

    def _search(self, trial: Trial, method: Method) -> None:
        moves = TRIAL_MOVES if self._best else FIRST_TRIAL_MOVES
        trial.sample(method, SMALL_TRIAL_MOVES if self._is_small else moves)
        if trial.best:
            others = (own for own in self._trials if own is not trial)
            self._trials = sorted([*others, trial], key=lambda own: own.cost)
            del self._trials[PARENTS if self._is_small else 1 :]

    def _trial(
        self, service: Service, skipping: Container[str], start: Journeys | None = None
    ) -> Trial:
        is_standing = service is self._standing and not skipping
        instance = self._instance if is_standing else self._instance.working(service, skipping)
        return Trial(self._run, instance, self._suspects, start, is_given=service is self._given)

    def _finish(self, best: Trial, method: Method) -> None:
        run = self._run
        best.finish(method)
        if best.service is self._standing and best.lower_bound is not None:
            run.lower_bound = self._bounds.of_all(best.lower_bound + best.fee)
        if run.is_optimal:
            run.stopped_by = "optimal"
        elif best.is_optimal:
            run.note(BEST_FOR_ITS_SERVICE)

    def _say_why(self, method: Method) -> None:
        """No service has a plan so far. The standing one gets the time that is left."""
        pins = listed([pin.name for pin in self._rules.day.of(Pin)])
        advice = f" No other service was found{f' that keeps {pins}' * bool(pins)}."
        require_possible(self._rules, self._bounds, self._standing, advice)
        with no_plan_unless_changed(advice):
            self._finish(self._trial(self._standing, ()), method)
