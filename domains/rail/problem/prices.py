"""The prices of deviations."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import NamedTuple

from domains.rail.problem.line import Track
from domains.rail.problem.trains import Call, Run, Stay, Train
from recovery.plan.costs import FREE, CostCurve, Piece


class ServicePrices(NamedTuple):
    """The prices of changing which trains run, and with which vehicles."""

    lost_stop: float
    cut: float = 7200
    vehicle_change: float = 900
    empty_run: float = 2
    imbalance: float = 3600
    share: float = 1
    """What is left of `lost_stop` beside the passengers' own losses."""
    weights: Mapping[object, float] = MappingProxyType({})
    """By a call's key: what a search takes its passengers to lose if no part gets there."""
    skip_weights: Mapping[object, float] = MappingProxyType({})
    """By a call's key: what a search takes its passengers to lose if it is skipped."""

    def of_running_empty(self, seconds: int) -> float:
        """The price of an empty run with this least running time."""
        return self.vehicle_change + self.empty_run * seconds

    def of_losing(self, train: Train, call: Call) -> float:
        """The price of not serving a call."""
        return self._of_stop(train, call) + self.weights.get(call.key, 0)

    def of_skipping(self, train: Train, call: Call) -> float:
        """The price of passing a planned stop."""
        return self._of_stop(train, call) + self.skip_weights.get(call.key, 0)

    def _of_stop(self, train: Train, call: Call) -> float:
        price = self.lost_stop if call.lost_stop is None else call.lost_stop
        return 0 if call.is_pass else price * train.priority * self.share


class Prices(NamedTuple):
    """The prices of a plan's deviations from the published and the issued timetable."""

    delay: CostCurve
    final_delay: CostCurve
    track_change: float
    platform_change: float
    unplanned_stop: float
    early: float
    instability: float
    """The price of each new order. In a situation with no issued plan it is 0."""
    line_wait: float = 0
    service: ServicePrices | None = None
    """The prices of changing the service; None if a plan may not change it."""
    share: float = 1
    """What is left of the delay prices beside the passengers' own losses."""
    weights: Mapping[object, CostCurve] = MappingProxyType({})
    """By a call's key: what a search takes its passengers to lose by a late arrival."""

    def delay_at(self, train: Train, call: Call) -> CostCurve:
        """The price by seconds late: on leaving the first call, and on reaching other stops."""
        curve = self.delay_on_the_way(train, call)
        if call.key in self.weights and call is train.calls[0]:
            curve = self._of_train(train)  # nobody arrives there
        return curve + self.final_delay_of(train) if call is train.calls[-1] else curve

    def delay_on_the_way(self, train: Train, call: Call) -> CostCurve:
        if call.is_pass:
            return FREE
        curve, weight = self._of_train(train), self.weights.get(call.key)
        return curve + weight if weight else curve

    def _of_train(self, train: Train) -> CostCurve:
        return (train.delay or self.delay) * (train.priority * self.share)

    def final_delay_of(self, train: Train) -> CostCurve:
        return (train.final_delay or self.final_delay) * (train.priority * self.share)

    def waiting_on_line(self, run: Run, now: int) -> CostCurve:
        """The price of a run under way that `max_wait` no longer limits, by its end."""
        wait, began = run.section.max_wait, run.start.happened
        if not (self.line_wait and run.taken) or wait is None or run.end.is_past:
            return FREE
        slowed = (own.min_run for own in run.taken.restrictions if own.start <= began < own.until)
        usual = max(run.end.planned - run.start.planned, run.least, *slowed)
        free = max(now, began + usual + run.breakdown, run.end.planned + run.end.delay) + wait
        return CostCurve((Piece(free, self.line_wait),))

    def instability_of_track(self, stay: Stay, track: Track) -> float:
        """The price of a track or platform that is neither the published nor the issued one."""
        is_known = stay.start.is_past or track is stay.track or track is stay.issued
        return 0 if is_known else self.instability

    def instability_of_departure(self, call: Call) -> CostCurve:
        """By time of day: the price of leaving a stop later than both published and issued."""
        event = call.end
        if not self.instability or call.is_pass or event.is_past or event.issued is None:
            return FREE
        return CostCurve((Piece(max(event.planned, event.issued) + 1, 0, self.instability),))

    def of_skipping(self, train: Train, call: Call) -> float:
        return self.service.of_skipping(train, call) if self.service else 0

    def instability_of_skipping(self, call: Call) -> float:
        return 0 if call.is_skip_issued or call.start.is_past else self.instability

    def instability_of_cancelling(self, train: Train) -> float:
        return self.instability * train.is_issued
