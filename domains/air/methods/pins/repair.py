"""Taking the pins into a valid plan one at a time, and naming those that clash."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice

import numpy as np

from domains.air.methods.dispatching import Dispatcher, StuckError
from domains.air.methods.pins.splices import Splicer
from domains.air.model.network import NONE
from domains.air.model.pins import keeps_pins
from domains.air.model.solution import Solution
from recovery.kernels.jit import Records
from recovery.solving.clock import Clock

MOST_TRIED = 40
MOST_PRICED = 4
"""The most splices for one pin whose cost is worked out."""
ORDERS = 4
"""How often the pins are gone through. The one that failed comes first the next time."""


class Repair:
    """Changes one valid plan so that it keeps some or all of the pins."""

    def __init__(self, dispatcher: Dispatcher, plan: Solution, clock: Clock) -> None:
        """The plan's flights are valid but for the pins. Its bookings are only wishes."""
        self._dispatcher, self._plan, self._clock = dispatcher, plan, clock
        pins = dispatcher.network.pins
        self._pins = pins[np.argsort(plan.flights["departure"][pins["flight"]], kind="stable")]
        self.flags: list[int] = list(dict.fromkeys(self._pins["flag"].tolist()))

    def keeping(self, flags: Sequence[int]) -> Solution | None:
        order, tried = list(flags), list[list[int]]()
        while order not in tried and len(tried) < ORDERS:
            tried.append(order)
            plan, failed = self._in_turn(order)
            if failed is None:
                return plan
            order = [failed, *(flag for flag in order if flag != failed)]
        return None

    def clash(self) -> list[int]:
        """Pins for which no plan is found. Time permitting, one is found without any of them."""
        flags = self.flags
        for flag in self.flags:
            fewer = [other for other in flags if other != flag]
            if self._clock.remaining > 0 and self.keeping(fewer) is None:
                flags = fewer
        return sorted(flags)

    def _in_turn(self, flags: Sequence[int]) -> tuple[Solution, int | None]:
        """The plan as far as it got, and the flag that failed."""
        pins, plan = self._pins, self._plan
        rows = [_feeder_first(pins, flag) for flag in flags]
        pins = pins[[row for own in rows for row in own]]
        for count, pin in enumerate(pins, 1):
            network = self._dispatcher.network._replace(pins=pins[:count])
            if not keeps_pins(network, plan):
                dispatcher = replace(self._dispatcher, network=network)
                if (mended := self._cheapest(dispatcher, plan)) is None:
                    return plan, int(pin["flag"])
                plan = mended
        return plan, None

    def _cheapest(self, dispatcher: Dispatcher, plan: Solution) -> Solution | None:
        found = list[Solution]()
        for mended in islice(_mended(dispatcher, plan), MOST_PRICED):
            found.append(mended)
            if self._clock.remaining <= 0:
                break
        return min(found, key=dispatcher.cost_of) if found[1:] else next(iter(found), None)


def _feeder_first(pins: Records, flag: int) -> list[int]:
    rows: list[int] = np.flatnonzero(pins["flag"] == flag).tolist()
    return sorted(rows, key=lambda row: pins["feeder"][row] != NONE)


def _mended(dispatcher: Dispatcher, plan: Solution) -> Iterator[Solution]:
    """Plans that keep the network's last pin too. One that only moves times has no rivals."""
    pin = dispatcher.network.pins[-1]
    flights = [int(flight) for flight in (pin["flight"], pin["feeder"]) if flight != NONE]
    tails = [int(tail) for tail in plan.flights["aircraft"][flights[::-1]] if tail != NONE]
    if retimed := _flown(dispatcher, plan, tails):
        yield retimed
        return
    may_create = dispatcher.may_create
    movable = flights if pin["is_flown"] else []
    splicers = [Splicer(dispatcher.network, plan, n, may_create=may_create) for n in movable]
    has_found = False
    for splicer in splicers:
        for splice in splicer.splices()[:MOST_TRIED]:
            tails = [sketch.aircraft for sketch in splice]
            if spliced := _flown(dispatcher, splicer.spliced(splice), tails):
                has_found = True
                yield spliced
    if not has_found:
        assigned = [splicer.assigned(host) for splicer in splicers for host in splicer.hosts]
        yield from _ferried(dispatcher, assigned or [plan])


def _flown(dispatcher: Dispatcher, plan: Solution, changed: list[int]) -> Solution | None:
    """The changed aircraft take the slots that are left, or if that fails, choose first."""
    pins = dispatcher.network.pins
    waiting = plan.flights["aircraft"][pins["flight"][pins["feeder"] != NONE]].tolist()
    changed = list(dict.fromkeys(tail for tail in changed + waiting if tail != NONE))
    others = [tail for tail in range(len(dispatcher.network.aircraft)) if tail not in changed]
    for order in (others + changed, changed + others):
        flown = dispatcher.fly_as_given(plan, order)
        if flown and keeps_pins(dispatcher.network, flown):
            return flown
    return None


def _ferried(dispatcher: Dispatcher, plans: Sequence[Solution]) -> Iterator[Solution]:
    """The last resort: an aircraft gives up its rotation, and goes straight to its pins."""
    for plan in plans:
        with suppress(StuckError):
            flown = dispatcher.fly(plan).plan()._replace(bookings=plan.bookings)
            if keeps_pins(dispatcher.network, flown):
                yield flown
