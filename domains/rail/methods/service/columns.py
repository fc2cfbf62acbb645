"""The parts that the flow may choose from, each at a few times."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from domains.rail.methods.service.trouble import Detail, Trouble
from domains.rail.problem.entity import NEVER
from domains.rail.problem.facts import FormedPin
from domains.rail.problem.service.choices import Stretch
from domains.rail.problem.service.course import Passing
from domains.rail.problem.service.empty_runs import running_time
from domains.rail.problem.service.workings import End, Working
from domains.rail.problem.trains import Event, Train

USUAL_DELAY, DISTANT_DELAY = 16 * 60, 7 * 60
"""The longest for a train that is not late anyway; and for one that is many hours ahead."""
DISTANT = 4 * 3600
LATE_ENOUGH_TO_CUT = 20 * 60


@dataclass(eq=False)
class Column:
    """A part or an empty run, at its times if no other train were about."""

    train: Train
    first: int
    last: int
    type: str | None
    passings: Sequence[Passing]
    cost: float
    """Against cancelling the train."""

    @property
    def start(self) -> End:
        return End(self.train.name, self.first)

    @property
    def end(self) -> End:
        return End(self.train.name, self.last)

    @property
    def departure(self) -> int:
        return self.passings[0].departure

    @property
    def arrival(self) -> int:
        return self.passings[-1].arrival


class Parts:
    def __init__(self, trouble: Trouble, detail: Detail) -> None:
        self._detail = detail
        self._trouble, self._rules, base = trouble, trouble.rules, trouble.base
        self._types = {
            working.start: self._rules.type_of(base, duty)
            for duty in base.duties
            for working in duty
        }
        self._links = defaultdict[str, list[tuple[Stretch, float]]](list)
        """Each train's runs on which a connection depends, with its price."""
        for link in self._rules.whole.connections:
            for train, call, leaves in (
                (link.feeder, link.arrival, link.from_departure),
                (link.onward, link.departure, not link.to_arrival),
            ):
                run = call.number - (not leaves), call.number + leaves
                self._links[train.name].append((run, link.break_cost or 0))

    @property
    def connections_price(self) -> float:
        """Of losing both ends of every connection. The columns' costs count from that."""
        return sum(price for links in self._links.values() for _, price in links)

    def of(self, train: Train) -> Iterator[Column]:
        trouble = self._trouble
        if train.name not in trouble.near:
            for working in trouble.base.by_train.get(train.name, ()):
                yield self._as_it_stands(train, working)
            return
        course, lasts = trouble.alone.course(train), defaultdict[int, list[int]](list)
        for first, last in self._stretches(train):
            lasts[first].append(last)
        for first, own in lasts.items():
            seen = set()
            for passings in self._timings(train, first):
                for last in (number for number in own if number - first < len(passings)):
                    made = passings[: last - first + 1]
                    if (times := (last, made[0].departure, made[-1].arrival)) not in seen:
                        seen.add(times)
                        cost = course.cost_to(last, made[-1]) + self._price(train, first, last)
                        for type_ in self._types_for(train, first):
                            yield Column(train, first, last, type_, made, cost)

    def _as_it_stands(self, train: Train, working: Working) -> Column:
        _, first, last, _ = working
        passings = [
            Passing(_time_of(call.start), _time_of(call.end), 0)
            for call in train.calls[train.place_of(first) : train.place_of(last) + 1]
        ]
        cost = self._price(train, first, last)
        return Column(train, first, last, self._types[working.start], passings, cost)

    def _types_for(self, train: Train, first: int) -> list[str | None]:
        start = End(train.name, first)
        if start in self._rules.started:
            return [self._types.get(start, self._rules.fleet.type_of(train))]
        return self._rules.fleet.types_for(train)

    def _stretches(self, train: Train) -> Iterator[Stretch]:
        choices, told = self._rules.choices(train), self._trouble.base.by_train.get(train.name, ())
        origin, terminus = train.calls[0].number, train.calls[-1].number
        starts, ends = sorted(choices.starts - {terminus}), sorted(choices.ends - {origin})
        firsts = {origin, *choices.fixed_starts, *(part.first for part in told)}
        lasts = {terminus, *choices.fixed_ends, *(part.last for part in told)}
        lasts |= {last for _, last in choices.trapped}
        count = self._detail.turning_places
        for end in choices.fixed_ends:
            firsts.update([n for n in starts if n > end][:count])
        for start in choices.fixed_starts:
            lasts.update([n for n in ends if n < start][-count:])
        for place in self._trouble.hindrances(train):
            lasts.update([n for n in ends if 2 * (n - origin) < place][-count:])
            firsts.update([n for n in starts if 2 * (n - origin) > place][:count])
        is_late = self._trouble.lateness[train.name] >= LATE_ENOUGH_TO_CUT
        if is_late and not any(self._trouble.hindrances(train)):
            firsts.update(starts[:count])
            lasts.update(ends[-count:])
        if any(train.name in (pin.train.name, pin.by) for pin in self._rules.day.of(FormedPin)):
            firsts.update(starts)
            lasts.update(ends)
        return ((a, b) for a in sorted(firsts) for b in sorted(lasts) if choices.permit(a, b))

    def _timings(self, train: Train, first: int) -> Iterator[list[Passing]]:
        """From a first call on: at once, after each delay, and as in the base service."""
        trouble, start = self._trouble, End(train.name, first)
        soonest = trouble.alone.passings(train, first, 0)
        yield soonest
        if start in self._rules.started:
            return
        for working in trouble.base.by_train.get(train.name, ()):
            if working.start == start and working in trouble.timings:
                yield trouble.timings[working]
        leaves = max(soonest[0].departure, train.call(first).end.planned)
        longest = USUAL_DELAY + trouble.lateness[train.name] % NEVER + USUAL_DELAY * (first > 0)
        longest = DISTANT_DELAY if leaves > trouble.begins + DISTANT else longest
        for minutes in self._detail.delays if leaves < NEVER else ():
            if 60 * minutes <= longest:
                yield trouble.alone.passings(train, first, leaves + 60 * minutes)

    def _price(self, train: Train, first: int, last: int) -> float:
        """A cancelled train has one gap. A part adds one, less those ends that are the train's."""
        rules, prices = self._rules, self._rules.prices
        if train.like:
            return prices.of_running_empty(running_time(train, first, last))
        is_origin, is_terminus = first == train.calls[0].number, last == train.calls[-1].number
        served = train.calls[train.place_of(first) + (not is_origin) : train.place_of(last) + 1]
        cost = prices.cut * (1 - is_origin - is_terminus)
        cost -= sum(prices.of_losing(train, call) for call in served)
        cost -= sum(price for (a, b), price in self._links[train.name] if first <= a and b <= last)
        told = rules.told.by_train.get(train.name, ())
        is_new_start = not is_origin and all(part.first != first for part in told)
        is_new_end = not is_terminus and all(part.last != last for part in told)
        return cost + rules.whole.prices.instability * (is_new_start + is_new_end)


def _time_of(event: Event) -> int:
    return event.happened if event.is_past else event.planned
