"""How much a delay upsets the planned order, estimated from the timetable alone.

Only pairs of trains are looked at: knock-on delays beyond the first train hit are left out.
"""

from collections.abc import Iterator
from typing import NamedTuple

from domains.rail.generator.occupancy import Booking, Occupancy
from domains.rail.generator.trains import Train


class Hold(NamedTuple):
    """A train leaves one of its calls late."""

    train: Train
    number: int
    delay_s: int

    @property
    def due(self) -> int:
        return self.train.calls[self.number].departure


class Impact(NamedTuple):
    """Whom a hold hinders, and what a change of order would gain."""

    hindered: set[Train]
    """The trains that had better go ahead of the late one."""
    saving: float
    """What letting them go ahead saves, as a share of the late train's own delay cost."""


class _Clash(NamedTuple):
    waiting: int
    """The cost if the other train keeps its place behind the late one."""
    yielding: int
    """The cost if the late one lets it go first."""


def impact_of(hold: Hold, occupancy: Occupancy) -> Impact:
    clashes: dict[Train, list[_Clash]] = {}
    own_cost = hold.delay_s
    for run, delay_s in _late_runs(hold):
        own_cost += delay_s * _price_at(run.train, run.number + 1)
        for other, clash in _clashes(run, delay_s, occupancy):
            clashes.setdefault(other, []).append(clash)
    savings = {other: _saving(hold.train, other, found) for other, found in clashes.items()}
    hindered = {other for other, saving in savings.items() if saving > 0}
    return Impact(hindered, sum(savings[other] for other in hindered) / own_cost)


def _late_runs(hold: Hold) -> Iterator[tuple[Booking, int]]:
    """Each planned run with its delay, until reserves and long stops have made that up."""
    train, delay_s = hold.train, hold.delay_s
    for number in range(hold.number, len(train.sections)):
        call, following = train.calls[number : number + 2]
        yield Booking(call.departure, following.arrival, train, number), delay_s
        least_s = train.min_run_s(number) + train.min_dwell_s(number + 1)
        delay_s -= following.departure - call.departure - least_s
        if delay_s <= 0:
            return


def _clashes(run: Booking, delay_s: int, occupancy: Occupancy) -> Iterator[tuple[Train, _Clash]]:
    sequence = occupancy.track(run.train, run.number)
    entry, exit_ = run.entry + delay_s, run.exit + delay_s
    for other in sequence.since(run.exit + 1):
        wait_s = sequence.entry_behind(entry, exit_, other.exit - other.entry) - other.entry
        if wait_s <= 0:
            return
        yield_s = max(0, sequence.entry_behind(other.entry, other.exit, exit_ - entry) - entry)
        yield other.train, _Clash(wait_s * _price_after(other), yield_s * _price_after(run))


def _saving(late: Train, other: Train, clashes: list[_Clash]) -> int:
    waiting = max(clash.waiting for clash in clashes)
    # Opposing trains move their crossing by a station. One that overtakes stays ahead.
    pick = max if other.forward == late.forward else min
    return waiting - pick(clash.yielding for clash in clashes)


def _price_at(train: Train, number: int) -> int:
    """The price of a second late at that call. The last counts twice."""
    return train.kind.priority * (train.calls[number].stops + (number == len(train.sections)))


def _price_after(run: Booking) -> int:
    return sum(_price_at(run.train, n) for n in range(run.number + 1, len(run.train.calls)))
