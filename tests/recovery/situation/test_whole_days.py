"""Whole days of random news, on railways and at an airline. Each round issues a written plan.

The test keeps its own list of what is in force, and reads each plan from its files. A failure
shows the flags of every round so far.
"""

import math
from collections import defaultdict
from itertools import count
from pathlib import Path
from random import Random
from typing import NamedTuple

import pytest

import recovery
from domains.rail.generator import generate
from recovery.text.clock import format_clock
from tests.days import MINUTE, Airline, News, Railway, whole_minute

OPERATORS = {
    "valley line": lambda seed: Railway.example(),
    "generated line": lambda seed: Railway(generate(seed, (), trains=10, hours=2)),
    "airline": lambda seed: Airline(),
}
SEEDS = range(3)


class Round(NamedTuple):
    now: int
    in_force: dict[tuple, News]
    """By subject, as the test reckons it."""
    path: Path | None
    plan: dict
    result: recovery.Result | None


class Desk:
    """A controller, who passes on the news and checks each plan before it is issued."""

    def __init__(self, name, seed, folder):
        print(f"The {name}, with seed {seed}")
        operator = self.operator = OPERATORS[name](seed)
        self.rng, self._seed = Random(seed), seed
        self._paths = (folder / f"day-{seed}-round-{number}" for number in count())
        published = operator.published
        times = [published[event].time for event in operator.departures(published, 0)]
        self.opening, self.closing = whole_minute(min(times)), whole_minute(max(times))
        filed = {operator.filed.subject: operator.filed}
        self.issued = Round(self.opening - 2 * operator.notice, filed, None, {}, None)
        self.issued = self.planned(self.issued.now)

    def worse_news(self, now, since=0):
        return self._about_a_departure(self.operator.incidents(), max(now, since))

    def a_pin(self, now, since=0):
        return self._about_a_departure(self.operator.pins(), max(now, since))

    def better_news(self, now):
        """None about a past event, which it would correct."""
        in_force = self.issued.in_force.values()
        return self._one_of(old.milder(now) for old in in_force if not self._is_past(old, now))

    def an_actual_time(self, now):
        """A vehicle's latest event, since the last round, was up to half a usual delay later."""
        plan, operator = self.issued.plan, self.operator
        past = sorted((e for e in plan if plan[e].time < now), key=lambda event: plan[event].time)
        latest = {event.who: event for event in past}.values()
        fresh = (e for e in latest if e in operator.stops and plan[e].time >= self.issued.now)
        for event in self._one_of(fresh):
            minutes = min(operator.pace // 2, (now - 1 - plan[event].time) // MINUTE)
            time = plan[event].time + self.rng.randint(min(1, minutes), minutes) * MINUTE
            return [operator.actual(event, time)]
        return []

    def a_lift(self):
        return self._one_of(self._liftable(self.issued))

    def old_news(self):
        incidents = (own for own in self._liftable(self.issued) if not own.is_pin)
        return self._one_of(incidents) if self.rng.random() < 0.5 else []

    def decided(self, now, news=(), lifted=()):
        """The next round. Only a pin may leave no plan: then the controller gives up all pins."""
        try:
            return self.planned(now, news, lifted)
        except (recovery.InputError, NoPlan) as error:
            print("No plan:", error)
            pins = [own for own in self._liftable(self.issued) if own.is_pin and own not in lifted]
            if not any(own.is_pin for own in (*pins, *news)):
                raise
        return self.planned(now, [own for own in news if not own.is_pin], [*lifted, *pins])

    def planned(self, now, news=(), lifted=()):
        """The next round, checked for all that must hold in every round."""
        issued, flags = self.issued, self._flags(now, news, lifted)
        print(flags)
        instance = recovery.read(self.operator.source, incidents=flags, issued=issued.path)
        result = recovery.solve(instance, iterations=200, workers=1, seed=self._seed)
        if result.plan is None:
            raise NoPlan(result.reason)
        result.write(path := next(self._paths))
        in_force = {
            subject: own
            for subject, own in issued.in_force.items()
            if own.flag == "actual" or not (lifted == "all" or own in lifted)
        }
        in_force |= {own.subject: own for own in news}
        new = Round(now, in_force, path, self.operator.read(path), result)

        self._assert_valid(new, instance)
        self._assert_notice_is_given(new)
        self._assert_past_is_unchanged(new, [own.event for own in news if own.flag == "actual"])
        for pin in [own for own in in_force.values() if own.is_pin and self._has_ended(own, new)]:
            del in_force[pin.subject]
        self._assert_nothing_is_lost(new)
        return new

    def first_effect(self, plan):
        """When a plan first differs from the published one."""
        published = self.operator.published
        changed = (event for event in plan | published if plan.get(event) != published.get(event))
        return min((self._shows_at(event, plan) for event in changed), default=math.inf)

    def _assert_valid(self, new, instance):
        for judge in instance, recovery.read(self.operator.source):
            verdict = recovery.check(judge, new.path)
            assert verdict.valid, verdict.violations
            assert verdict.cost == pytest.approx(new.result.cost)

    def _assert_notice_is_given(self, new):
        """A published departure is sooner than issued only with notice, unless it is pinned."""
        pinned = {own.event.who for own in new.in_force.values() if own.is_pin}
        for event in self.operator.departures(new.plan, new.now):
            time, told = new.plan[event].time, self.issued.plan.get(event)
            if time < (told.time if told else math.inf) and event.who not in pinned:
                assert time >= new.now + self.operator.notice, f"{event} has too little notice"

    def _assert_past_is_unchanged(self, new, observed):
        """What was to follow an event that is observed late may have been held up by it."""
        before = self.issued.plan
        sure = min([new.now, *(before[event].time for event in observed)])
        assert until(sure, new.plan) == until(sure, before), "the past has changed"
        for event, entry in until(new.now, new.plan).items():
            assert event in before, f"{event} was never ordered"
            assert before[event].time <= entry.time, f"{event} has moved into the past"
            assert before[event].using == entry.using, f"the past of {event} has changed"

    def _assert_nothing_is_lost(self, new):
        """A pin rests while an incident cancels its train."""
        cancelled = {own.text for own in new.in_force.values() if own.flag == "cancel"}
        for own in new.in_force.values():
            is_resting = own.is_pin and own.event.who in cancelled
            assert is_resting or own.is_kept(new.plan, new.now), f"the plan ignores {own.text}"
        assert ids_in(new).keys() == {own[:2] for own in self._liftable(new)}

    def _has_ended(self, pin, new):
        """A pin ends with its event. For one that is cancelled, it may end once that is final."""
        if pin.event in new.plan:
            return new.plan[pin.event].time < new.now
        final = self._shows_at(pin.event, new.plan) - self.operator.notice
        return final <= new.now and pin[:2] not in ids_in(new)

    def _shows_at(self, event, plan):
        """When a plan's change to an event first shows."""
        events = [event] if event in plan else [event, self.operator.decided_by(event, plan)]
        plans = plan, self.operator.published
        times = [own[event].time for event in events for own in plans if event in own]
        return min(times, default=-math.inf)

    def _is_past(self, news, now):
        return news.event in until(now, self.issued.plan)

    def _flags(self, now, news, lifted):
        flags = defaultdict(list, now=[format_clock(now)])
        for own in news:
            flags[own.flag].append(own.text)
        if lifted:
            ids = ids_in(self.issued)
            flags["lift"] = [lifted] if lifted == "all" else [ids[own[:2]] for own in lifted]
        return dict(flags)

    def _about_a_departure(self, kinds, since):
        """News on a new subject, but that a delay may be revised or become a cancellation."""
        plan, make = self.issued.plan, self.rng.choice(kinds)
        soon = sorted(self.operator.departures(plan, since), key=lambda event: plan[event].time)[:8]
        made = filter(None, (make(self.rng, plan, event) for event in soon))
        taken = {own.subject for own in self.issued.in_force.values() if own.flag != "delay"}
        return self._one_of(own for own in made if own.subject not in taken)

    def _liftable(self, issued):
        return [own for own in issued.in_force.values() if own.flag != "actual"]

    def _one_of(self, choices):
        choices = list(filter(None, choices))
        return self.rng.sample(choices, min(1, len(choices)))


class NoPlan(Exception):
    pass


def until(time, plan):
    return {event: entry for event, entry in plan.items() if entry.time < time}


def ids_in(issued):
    """What the product lists as in force, by flag and text."""
    return {(own.flag, own.value): own.id for own in issued.result.incidents}


def play_a_day(desk):
    """Returns the kinds of news that changed what is in force. A calm round follows each."""
    sources = {
        "worse": desk.worse_news,
        "better": desk.better_news,
        "pin": desk.a_pin,
        "actual": desk.an_actual_time,
    }
    kinds = 2 * ["worse", "worse", "better", "pin", "actual", "lift"]
    kinds = ["worse", *desk.rng.sample(kinds, len(kinds))]
    step, played = whole_minute((desk.closing - desk.opening) // len(kinds)), set()
    for number, kind in enumerate(kinds):
        now = desk.opening + number * step
        news, lifted = ([], desk.a_lift()) if kind == "lift" else (sources[kind](now), [])
        desk.issued = desk.decided(now, news, lifted)
        if lifted or any(own in desk.issued.in_force.values() for own in news):
            played.add(kind)

        calm = desk.planned(now + whole_minute(desk.rng.randrange(step // 2)), desk.old_news())
        assert calm.plan == desk.issued.plan, "no news has changed the plan"
        assert [order for order in calm.result.orders if order.state != "standing"] == []
        desk.issued = calm
    return played


@pytest.mark.slow
@pytest.mark.parametrize("name", OPERATORS)
def test_every_round_of_a_day_is_valid_and_keeps_the_past_and_what_is_in_force(name, tmp_path):
    days = [play_a_day(Desk(name, seed, tmp_path)) for seed in SEEDS]

    assert set().union(*days) == {"worse", "better", "pin", "actual", "lift"}


@pytest.mark.slow
@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("name", OPERATORS)
def test_lifting_everything_before_any_effect_gives_the_published_plan_back(name, seed, tmp_path):
    desk = Desk(name, seed, tmp_path)
    published, notice = desk.operator.published, desk.operator.notice
    midday = whole_minute((desk.opening + desk.closing) // 2)

    def last_moment(issued):
        return whole_minute(min(desk.first_effect(issued.plan), desk.closing) - notice)

    lifts = 0
    for source in 2 * [desk.worse_news, desk.a_pin, desk.worse_news]:
        ahead = min(last_moment(desk.issued), midday) - desk.issued.now
        now = desk.issued.now + whole_minute(ahead // 5)
        new = desk.decided(now, source(now, since=midday))
        if new.plan == published or last_moment(new) < now:
            continue
        desk.issued, lifts = new, lifts + 1

        lifted = desk.planned(last_moment(new), lifted="all")  # It is not issued: the day goes on.

        assert lifted.plan == published
        assert (lifted.result.cost, lifted.result.changes) == (0, [])
        others = (own for own in lifted.result.orders if not own.lapses)
        assert {order.state for order in others} == {"withdrawn"}
    assert lifts
