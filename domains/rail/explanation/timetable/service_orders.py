"""The orders that change the service. Each step of a vehicle to its next working is one."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby

from domains.rail.explanation.actors import DRIVERS, FLEET_CONTROL, SIGNALLERS
from domains.rail.explanation.timetable import pins
from domains.rail.explanation.timetable.circulation import Circulation, Gap, Part
from domains.rail.explanation.timetable.orders import Order
from domains.rail.explanation.timetable.service_causes import ServiceCauses
from domains.rail.problem.day.day import Day
from domains.rail.problem.entity import NEVER
from domains.rail.problem.service.fleet import Fleet
from domains.rail.problem.service.workings import OWN_VEHICLE, End
from domains.rail.problem.timetable import Timetable
from recovery.plan.explanation import Pin, listed, together
from recovery.plan.roots import Lead, Root
from recovery.text.clock import format_clock

NOTABLE_WAIT = 120
"""The signals see to an empty run's shorter waits."""


class ServiceOrders:
    """`whole` is the timetable as incidents leave it, before a plan cuts it.

    `news` leads to what the round has lifted.
    """

    def __init__(
        self, plan: Circulation, causes: ServiceCauses, whole: Timetable, day: Day, news: list[Lead]
    ) -> None:
        self._plan, self._causes, self._whole, self._day = plan, causes, whole, day
        self._news = news
        self._fleet = Fleet(plan.published)
        self.stated: set[tuple[str, int]] = set()
        """The calls whose departure and platform these orders give, by part's name and number."""
        self.orders = list(self._resumptions())
        for part in plan.parts.values():
            self.orders += *self._reinstatements(part), *self._start(part), *self._end(part)
            self.orders += self._waits(part) if part.train.like else ()

    def _start(self, part: Part) -> Iterator[Order]:
        """How a part gets its vehicle, unless that is as published and as issued."""
        plan, formation = self._plan, part.working.formation
        is_usual = formation == plan.usual(part)
        if part.departure < self._day.now or (is_usual and not self._was_otherwise(part)):
            return
        feeder, visit = plan.feeder(part), part.visits[0]
        is_ahead = feeder is not None and feeder.arrival >= self._day.now
        cut = plan.gap_from(feeder.working.end) if feeder and is_ahead else None
        if part.train.like:
            text, remark = self._empty_run(part, feeder, cut)
        elif feeder and cut:
            text, remark = self._short_turn(feeder, part), self._causes.remark(cut, part)
        elif is_usual:
            text = f"{self._forming(part)} again, {_leaving(part)}"
            remark = "it can run as published"
        else:
            text = f"{self._forming(part)}, {_leaving(part)}"
            remark = self._causes.remark(part)
        self.stated.add((part.train.name, part.working.first))
        if feeder and not formation.is_shunted and (cut or feeder.train.like):
            self.stated.add((feeder.train.name, feeder.working.last))
        way = (part.origin, part.goal) if part.train.like else part.working.first
        subject = part.name, way, feeder and (feeder.name, feeder.goal), formation.vehicle
        platforms = visit.platform, part.visits[-1].platform if part.train.like else None
        decision = subject, formation.is_shunted, platforms, part.departure
        who = feeder.train.name if feeder and cut else part.train.name
        time = feeder.arrival if feeder and cut else part.departure
        ending = self._ending_pin(feeder, cut) if feeder and cut else None
        pin = together([ending, self._starting_pin(part)])
        leads = self._causes.leads(cut or part)
        order = Order(time, who, FLEET_CONTROL, text, decision, subject=subject, pin=pin)
        order = order._replace(lapses=is_usual and not cut)
        yield order.because(remark, *(self._news if is_usual and not cut else ()), *leads)

    def _ending_pin(self, part: Part, cut: Gap) -> Pin | None:
        """None where an incident ends the train anyway."""
        whole = self._whole.named.get(part.name)
        goes_on = whole and cut.first < whole.calls[-1].number
        return self._stop_pin(part, cut.first, "ends") if goes_on else None

    def _starting_pin(self, part: Part) -> Pin | None:
        whole, first = self._whole.named.get(part.name), part.working.first
        if part.train.like or not whole or first > whole.calls[-1].number:
            return None
        formed = pins.formation(self._plan.published, part.working)
        if first > whole.calls[0].number:
            is_open = not whole.call(first).end.is_past
            starts = self._stop_pin(part, first, "starts") if is_open else None
            return starts and together([starts, formed])
        return formed

    def _stop_pin(self, part: Part, number: int, decision: str) -> Pin | None:
        train = self._plan.published.named[part.name]
        return pins.at_stop(train, train.calls[number], decision)

    def _was_otherwise(self, part: Part) -> bool:
        issued = self._day.service.by_train.get(part.name, ()) if self._day.service else ()
        return any(own.first == 0 and own.formation != part.working.formation for own in issued)

    def _short_turn(self, feeder: Part, part: Part) -> str:
        reverses = feeder.train.runs[-1].direction != part.train.runs[0].direction
        onward = f"{'turn it into' if reverses else 'run it on as'} {part.name}"
        starts = ", which starts there" * bool(part.working.first and not part.train.part_of)
        return f"End {feeder.name} at {feeder.goal} and {onward}{starts}, {_leaving(part)}"

    def _forming(self, part: Part) -> str:
        formation, at = part.working.formation, f"{part.name} at {part.origin}"
        verb = "Restart" if part.train.part_of else "Start" if part.working.first else "Form"
        if self._plan.is_spare(formation.vehicle):
            return f"Call out {formation.vehicle} to {verb.lower()} {at}"
        if formation == OWN_VEHICLE:
            return f"Find a vehicle to {verb.lower()} {at}"
        return f"{verb} {at} with {self._vehicle(part)}"

    def _vehicle(self, part: Part) -> str:
        formation = part.working.formation
        if feeder := self._plan.feeder(part):
            return self._plan.vehicle_of(feeder)
        if formation.feeder:
            return f"the vehicle of {formation.feeder.train}"
        if formation.vehicle == part.name:
            return "its own vehicle"
        return f"the vehicle meant for {formation.vehicle}"

    def _empty_run(self, part: Part, feeder: Part | None, cut: Gap | None) -> tuple[str, str]:
        """The order that starts an empty run, and its remark."""
        goal = f"platform {part.visits[-1].platform} at {part.goal}"
        formation, way = part.working.formation, f"empty to {goal}"
        if feeder and cut:
            start = f"End {feeder.name} at {part.origin} and run it {way}"
        elif feeder and feeder.train.like:
            start = f"Run {feeder.name} on from {part.origin} to {goal}"
        elif self._plan.is_spare(formation.vehicle):
            start = f"Call out {formation.vehicle} at {part.origin} and run it {way}"
        else:
            source = "a vehicle" if formation == OWN_VEHICLE else self._vehicle(part)
            start = f"Run {source} empty from {part.origin} to {goal}"
        later, last = self._plan.next_train(part), self._plan.last_of(part).goal
        need = f"it is needed for {later.name}" if later else f"it ends its day at {last}"
        remarks = self._causes.remark(cut, later) if cut else "", need
        return f"{start} as {part.name}, {_leaving(part)}", "; ".join(filter(None, remarks))

    def _waits(self, run: Part) -> Iterator[Order]:
        """An empty run has no published times, and so no delays that would show its holds."""
        who = run.train.name
        for call, visit in zip(run.train.calls[1:-1], run.visits[1:-1], strict=True):
            if visit.departure >= max(visit.arrival + NOTABLE_WAIT, self._day.now):
                text = f"Hold {who} at {call.place.name} until {format_clock(visit.departure)}"
                order = Order(visit.arrival, who, SIGNALLERS, text, (text,), (who, call.place.name))
                yield order.because("that is its path", *self._causes.leads(run))

    def _end(self, part: Part) -> Iterator[Order]:
        """A vehicle that has no further working, where that is not as published."""
        plan, who, place = self._plan, part.train.name, part.goal
        if part.train.like or plan.follower(part):
            return
        end, published = part.working.end, plan.published.named[part.name]
        cut, turn = plan.gap_from(end), plan.published.turn_after(published)
        is_ahead = part.arrival >= self._day.now
        if not (cut or turn) or not (is_ahead or self._was_to_go_on(end)):
            return
        verb = "stable" if self._fleet.can_stable(part.train.calls[-1].place) else "leave"
        text, pin = f"{verb.capitalize()} {plan.vehicle_of(part)} at {place}", None
        if cut and is_ahead:
            text = f"End {part.name} at {place} and {verb} it there"
            pin = self._ending_pin(part, cut)
        order = Order(part.arrival, who, FLEET_CONTROL, text, ("stable", end.call), pin=pin)
        if cut:
            yield order.because(self._causes.remark(cut), *self._causes.leads(cut))
        elif turn:
            yield order.because(*self._why_free(turn.second.name))

    def _was_to_go_on(self, end: End) -> bool:
        issued = self._day.service
        return issued is None or end in issued.following or end not in issued.ending

    def _why_free(self, name: str) -> tuple[str, Lead]:
        """What has become of the train that a vehicle is published to form."""
        if not (gap := self._plan.gap_from((name, 0))):
            return f"{name} has another vehicle", Lead(self._plan.service.by_train[name][0])
        if gap.is_whole:
            return f"{name} is cancelled", Lead(gap)
        return f"{name} starts at {gap.train.calls[gap.last].place.name}", Lead(gap)

    def _reinstatements(self, part: Part) -> Iterator[Order]:
        """The stretches and stops that the issued plan has taken out, and this one serves."""
        day, who, name = self._day, part.train.name, part.name
        if day.service is None or part.train.like or part.arrival < day.now:
            return
        issued, published = day.service.by_train.get(name, ()), self._plan.published.named[name]
        visits = {call.number: own for call, own in zip(part.train.calls, part.visits, strict=True)}

        def is_issued(run: int) -> bool:
            return any(own.first <= run < own.last for own in issued)

        every_run = () if part.working in issued else range(part.working.first, part.working.last)
        for is_old, runs in groupby(every_run, is_issued):
            numbers = list(runs)
            back = Gap(published, numbers[0], numbers[-1] + 1)
            if not is_old and (time := visits.get(back.first, part.visits[0]).departure) >= day.now:
                text = f"Reinstate {name}" + f" {back.way}" * (not back.is_whole)
                is_whole = part.working.last - part.working.first == len(published.runs)
                remark = "it runs all the way again" if is_whole else "it can run there again"
                is_plain = is_whole and not any(visit.skips for visit in part.visits)
                decision = "reinstate", back.first, back.last
                pin = pins.fate(name, "runs") if is_plain else None
                order = Order(time, who, FLEET_CONTROL, text, decision, pin=pin, lapses=True)
                yield order.because(remark, *self._news, Lead(name, is_sure=False))
        whole = self._whole.named.get(name)
        stops = [
            (visit.arrival, call)
            for call in (whole.calls if whole else ())
            if call.is_skip_issued and not call.is_pass and (visit := visits.get(call.number))
            if not visit.skips and visit.arrival >= day.now
        ]
        if stops:
            time, places = stops[0][0], [call.place.name for _, call in stops]
            text = f"Let {name} stop at {listed(places, len(places))} after all"
            pin = together(self._stop_pin(part, call.number, "stops") for _, call in stops)
            order = Order(time, who, DRIVERS, text, (text,), pin=pin, lapses=True)
            yield order.because("it no longer skips", *self._news, Lead(name, is_sure=False))

    def _resumptions(self) -> Iterator[Order]:
        """The first train over a blockage that ends, if the plan has cut others for it."""
        blocked = defaultdict[tuple[int, int], set[str]](set)
        for section in self._whole.line.sections.values():
            for closure in set.intersection(*(set(t.closures) for t in section.tracks.values())):
                blocked[closure].add(section.name)
        lost = {r.section.name for t, first, last in self._plan.gaps for r in t.runs[first:last]}
        for (start, until), sections in blocked.items():
            entries = [
                (visit.departure, part.train.name, call.place.name)
                for part in (self._plan.parts.values() if until < NEVER else ())
                for call, run, visit in zip(
                    part.train.calls, part.train.runs, part.visits, strict=False
                )
                if run.section.name in sections and visit.departure >= start and not part.train.like
            ]
            if entries and sections & lost and (first := min(entries))[0] >= self._day.now:
                time, who, place = first
                text = f"Resume through running, with {who} first from {place}"
                subject, remark = (
                    ("resume", min(sections)),
                    f"the line reopens at {format_clock(until)}",
                )
                order = Order(time, who, SIGNALLERS, text, ("resume", place), subject=subject)
                yield order.because(remark, Lead(Root(remark)))


def _leaving(part: Part) -> str:
    leaving = f"leaving platform {part.visits[0].platform} at {format_clock(part.departure)}"
    return leaving + " after shunting" * part.working.formation.is_shunted
