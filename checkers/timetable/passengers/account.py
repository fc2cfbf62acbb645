"""The passengers' losses: each journey in the plan against the same journey as published."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from checkers.timetable.passengers import services
from checkers.timetable.passengers.choices import Hops
from checkers.timetable.passengers.demand import Numbers, read_journeys
from checkers.timetable.passengers.losses import Account, Loss
from checkers.timetable.passengers.prices import read_passenger_prices
from checkers.timetable.passengers.routing import NEVER, Routing
from checkers.timetable.values import Written


class _Changes(NamedTuple):
    """Each change of trains: who makes it, after which hop, and to which."""

    rider: Numbers
    feeder: Numbers
    onward: Numbers


class Passengers:
    """Routes the published timetable once, for all the plans that are checked."""

    def __init__(self, published: Written, data: Written) -> None:
        """`data` has the demand and the buses, and the trains that incidents add or replace."""
        self._minute, self._most, _ = read_passenger_prices(data)
        self._change_times = services.change_times(published)
        self._journeys = read_journeys(data["demand"], list(self._change_times))
        self._services = services.published_services(published)
        is_same = data["trains"] is published["trains"]
        self._trains = self._services if is_same else services.published_services(data)
        last = max((service.stops[-1].arrival for service in self._services), default=0)
        self._buses = services.buses(data, last + self._most)
        self._before = Routing(self._journeys, self._services, self._change_times)
        self._changes = _changes_in(self._before)

    def account(self, parts: Iterable[services.Served]) -> Account:
        running = [*services.planned_services(self._trains, parts), *self._buses]
        before = after = self._before
        if running != self._services:
            after = Routing(self._journeys, running, self._change_times)
        is_carried = before.arrival < NEVER
        lost = np.where(is_carried, np.maximum(after.arrival - before.arrival, 0), 0)
        is_stranded = lost > self._most
        lost = np.minimum(lost, self._most)
        is_late = (lost > 0) & ~is_stranded
        is_bus = np.array([service.train is None for service in after.hops.services], dtype=bool)
        rare = {
            "by_bus": len(np.unique(after.rider[is_bus[after.hops.service[after.boarded]]])),
            "never_carried": int((~is_carried).sum()),
        }
        counts = {
            "journeys": len(lost),
            "late": int(is_late.sum()),
            "stranded": int(is_stranded.sum()),
            "minutes_lost": (int(lost.sum()) + 30) // 60,
            "missed_changes": self._missed(after.hops, lost > 0),
            "left_behind": int((after.is_left_behind & ~before.is_left_behind).sum()),
            **{key: count for key, count in rare.items() if count},
        }
        kinds = {"passenger_delay": is_late, "stranded_passengers": is_stranded}
        terms = {term: self._price(int(lost[who].sum())) for term, who in kinds.items()}
        losses = [own for term, who in kinds.items() for own in self._by_train(term, who, lost)]
        return Account(terms, counts, losses)

    def _by_train(self, term: str, who: NDArray[np.bool_], lost: Numbers) -> Iterator[Loss]:
        hops = self._before.hops
        due_on = hops.service[self._before.last_hop[who]]
        passengers, seconds = np.bincount(due_on), np.bincount(due_on, lost[who])
        for n in np.flatnonzero(passengers):
            name, own = str(hops.services[n].train), int(seconds[n])
            yield Loss(term, name, int(passengers[n]), own, self._price(own))

    def _price(self, seconds: int) -> float:
        cost = round(self._minute * seconds / 60, 8)
        return int(cost) if cost.is_integer() else cost

    def _missed(self, plan: Hops, has_lost: NDArray[np.bool_]) -> int:
        published, changes = self._before.hops, self._changes
        ready = _at_same_calls(published, plan, "end", plan.ready, -1)
        leaves = _at_same_calls(published, plan, "start", plan.departure, NEVER)
        is_missed = (ready[changes.feeder] > leaves[changes.onward]) & has_lost[changes.rider]
        return len(np.unique(changes.rider[is_missed]))


def _changes_in(routing: Routing) -> _Changes:
    order = np.argsort(routing.rider, kind="stable")
    is_same = routing.rider[order[:-1]] == routing.rider[order[1:]]
    first, second = order[:-1][is_same], order[1:][is_same]
    return _Changes(routing.rider[first], routing.alighted[first], routing.boarded[second])


def _at_same_calls(published: Hops, plan: Hops, side: str, times: Numbers, absent: int) -> Numbers:
    """The plan's `times` for the call at the "start" or "end" of each published hop."""

    def calls(hops: Hops) -> Iterator[tuple[str | None, int, int]]:
        trains = [hops.services[n].train for n in hops.service.tolist()]
        numbers, stations = getattr(hops, f"{side}_call"), getattr(hops, side)
        return zip(trains, numbers.tolist(), stations.tolist(), strict=True)

    made = dict(zip(calls(plan), times.tolist(), strict=True))
    return np.array([made.get(call, absent) for call in calls(published)], dtype=np.int64)
