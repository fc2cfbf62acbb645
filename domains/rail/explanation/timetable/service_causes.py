"""Why a stretch is not run, and why a train has another vehicle."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from typing import NamedTuple

from domains.rail.explanation.timetable.circulation import Circulation, Gap, Part
from domains.rail.explanation.timetable.movements import Moment, Movements
from domains.rail.explanation.timetable.reasons import period
from domains.rail.problem.day.day import Day
from domains.rail.problem.entity import NEVER
from domains.rail.problem.facts import FormedPin, StopPin
from domains.rail.problem.line import Track
from domains.rail.problem.links import TurnRound
from domains.rail.problem.service.told import usual_formation
from domains.rail.problem.service.workings import OWN_VEHICLE, Formation
from domains.rail.problem.trains import Call, Run, Train
from recovery.plan.explanation import listed, sentence
from recovery.plan.roots import CHOSEN, EARLIER_PLAN, Lead, Root, loosely
from recovery.text.clock import format_clock, format_duration

LONGEST_CHAIN = 8
NOTABLY_LATE = 300
UNFORCED = "No closure, delay or lack of a vehicle forces that: the plan chooses it."


class Cause(NamedTuple):
    remark: str
    """It ends an order."""
    text: str
    source: Gap | Part | None = None
    """The stretch not run, or the part with another vehicle, that it follows from."""
    origin: Root | Moment | None = None
    """Or else the incident, the pin or the late arrival."""

    @property
    def basis(self) -> Hashable:
        """What it follows from, as a change that can be traced."""
        return self.source.working if isinstance(self.source, Part) else self.source or self.origin


class ServiceCauses:
    def __init__(self, circulation: Circulation, movements: Movements, day: Day) -> None:
        self._plan, self._movements, self._day = circulation, movements, day
        self._whole = movements.timetable.uncut
        self._stop_pins = {(p.train.name, p.call.number, p.decision) for p in day.of(StopPin)}
        self._formed_pins = {(pin.train.name, pin.by) for pin in day.of(FormedPin)}
        formations = ((own.working.formation, own) for own in circulation.parts.values())
        self._begun = {formation.vehicle: own for formation, own in formations if formation.vehicle}

    def remark(self, subject: Gap | Part, named: Part | None = None) -> str:
        """An order that has `named` the part which needs the vehicle goes on to why it does."""
        cause = self._cause(subject)
        if cause and named and cause.source == named:
            cause = self._cause(named)
        return cause.remark if cause else CHOSEN

    def leads(self, subject: Gap | Part) -> list[Lead]:
        """Its most telling cause is the sure lead. An empty run follows from what it links."""
        if isinstance(subject, Part) and subject.train.like:
            later, feeder = self._plan.next_train(subject), self._plan.feeder(subject)
            cut = feeder and self._plan.gap_from(feeder.working.end)
            sure = [Lead(own) for own in (later and later.working, cut) if own]
            source = feeder.name if feeder else subject.working.formation.vehicle
            return [*sure, *loosely(filter(None, [source, subject.name]))]
        causes = self._of_gap(subject) if isinstance(subject, Gap) else self._of(subject)
        found = [Lead(cause.basis, not place) for place, cause in enumerate(causes)]
        name = subject.train.name if isinstance(subject, Gap) else subject.name
        return [*(lead for lead in found if lead.source), Lead(name, is_sure=False)]

    def of_gaps(self) -> dict[str, list[str]]:
        """The chain for each train that is cut or cancelled."""
        found = defaultdict[str, list[str]](list)
        for gap in self._plan.gaps:
            found[gap.train.name] += _not_run(gap), *(self._chain(gap) or [UNFORCED])
        return dict(found)

    def of_parts(self) -> dict[str, list[str]]:
        """The chain for each empty run, and each part that is formed otherwise or skips stops."""
        found = defaultdict[str, list[str]](list)
        for part in self._plan.parts.values():
            usual, name = self._plan.usual(part), part.train.name
            if part.train.like:
                later = self._plan.next_train(part)
                goal = self._plan.last_of(part).goal
                why = f"for {later.name}" if later else f"to end its day at {goal}"
                way = f"from {part.origin} to {part.goal}"
                found[name] += [f"{name} takes a vehicle {way}, {why}."]
                found[name] += self._chain(later) if later else []
            elif part.working.formation != usual:
                found[name] += [self._formation(part), *self._chain(part)]
            if skipped := self._skipped(part):
                found[name] += [f"{name} skips {listed(skipped)}, {self._why_skipping(part)}."]
        return dict(found)

    def _why_skipping(self, part: Part) -> str:
        calls = zip(part.train.calls, part.visits, strict=True)
        skips = ((part.name, call.number, "skips") for call, visit in calls if visit.skips)
        return "as pinned" if self._stop_pins.issuperset(skips) else "to make up time"

    def _skipped(self, part: Part) -> list[str]:
        calls = zip(part.train.calls, part.visits, strict=True)
        return [call.place.name for call, visit in calls if visit.skips]

    def _formation(self, part: Part) -> str:
        formation, feeder = part.working.formation, self._plan.feeder(part)
        source = self._plan.vehicle_of(feeder) if feeder else f"the vehicle of {formation.vehicle}"
        if self._plan.is_spare(formation.vehicle):
            source = f"the spare {formation.vehicle}"
        elif formation == OWN_VEHICLE:
            source = "a vehicle that the timetable does not know"
        return f"{part.name} leaves {part.origin} with {source}."

    def _chain(self, subject: Gap | Part | None) -> list[str]:
        lines: list[str] = []
        while subject and (cause := self._cause(subject)) and len(lines) < LONGEST_CHAIN:
            if cause.text in lines:
                break
            lines.append(cause.text)
            subject = cause.source
        return lines

    def _cause(self, subject: Gap | Part) -> Cause | None:
        return next(self._of_gap(subject) if isinstance(subject, Gap) else self._of(subject), None)

    def _of_gap(self, gap: Gap) -> Iterator[Cause]:
        """The most telling first."""
        name, before = gap.train.name, self._plan.ending_at((gap.train.name, gap.first))
        if not (train := self._whole.named.get(name)):
            yield _plain(f"{name} is reported as cancelled")
            return
        first, last = max(gap.first, train.calls[0].number), min(gap.last, train.calls[-1].number)
        if first >= last:
            yield _plain(f"{name} is reported not to run {gap.way}")
            return
        if train.is_cancelled and not train.is_settled:
            yield _pinned(f"a pin cancels {name}")
        for number, decision in (gap.first, "ends"), (gap.last, "starts"):
            if (name, number, decision) in self._stop_pins:
                yield _plain(f"a pin {decision} {name} at {gap.train.calls[number].place.name}")
        stays = train.stays()[2 * train.place_of(first) + 1 : 2 * train.place_of(last) + 1]
        late = max(0, before.arrival - before.train.calls[-1].start.planned) if before else 0
        yield from _closed(name, stays, late, is_wholly=True)
        yield from _own_incidents(train.stretch(train.calls[0].number, last))
        if gap.first == 0:
            yield from self._no_vehicle(train, usual_formation(self._plan.published, name))
        yield from _closed(name, stays, late, is_wholly=False)
        lateness = f"{name} is {format_duration(late)} late"
        is_late = Cause(lateness, f"{lateness}.", origin=before and self._arrival(before))
        if late >= NOTABLY_LATE:
            yield is_late
        later, turn = before and self._plan.next_train(before), self._published_turn(name)
        if later and not (turn and turn.second.name == later.name):
            text = f"The vehicle of {name} is needed for {later.name}."
            yield Cause(f"its vehicle is needed for {later.name}", text, later)
        onward = train.stays()[2 * train.place_of(last) + 1 :]
        yield from _closed(name, onward, late, is_wholly=True)
        yield from _closed(name, train.stays()[: 2 * train.place_of(first)], 0, is_wholly=True)
        if late:
            yield is_late
        if self._was_issued(gap):
            is_gone = train.call(first).end.planned < self._day.now
            remark = f"the issued plan did not run {name}" + f" {gap.way}" * (not gap.is_whole)
            text = sentence(remark + ", and its time has passed" * is_gone)
            yield Cause(remark, text, origin=EARLIER_PLAN)

    def _was_issued(self, gap: Gap) -> bool:
        """Whether the issued plan leaves out the start of that stretch too."""
        day, name = self._day, gap.train.name
        if day.service is None:
            return day.issued is not None and name not in day.issued_trains
        parts = day.service.by_train.get(name, ())
        return not any(part.first <= gap.first < part.last for part in parts)

    def _arrival(self, part: Part) -> Moment | None:
        moments = self._movements.of_train.get(part.train.name)
        return moments[-1] if moments else None

    def _of(self, part: Part) -> Iterator[Cause]:
        """Why a part is not formed as published."""
        formation, name = part.working.formation, part.name
        source = formation.feeder.train if formation.feeder else formation.vehicle
        if (name, source) in self._formed_pins:
            yield _pinned(f"a pin forms {name} by {source}")
        if gap := self._plan.gap_up_to(part.working.start):
            yield Cause(self.remark(gap), _not_run(gap), gap)
        usual, train = self._plan.usual(part), self._whole.named.get(name)
        if train and usual and (usual.feeder, usual.vehicle) != (formation[0], formation.vehicle):
            yield from self._no_vehicle(train, usual)
            yield from _own_incidents(train.stretch(train.calls[0].number, train.calls[1].number))
        issued = self._day.service.by_train.get(name, ()) if self._day.service else ()
        if formation != usual and any(own.formation == formation for own in issued):
            remark = "the issued plan has it so"
            yield Cause(remark, sentence(remark), origin=EARLIER_PLAN)

    def _no_vehicle(self, train: Train, usual: Formation) -> Iterator[Cause]:
        """What has become of the vehicle that is published to work a train."""
        name, other = train.name, self._begun.get(usual.vehicle or "")
        if usual.feeder and (gap := self._plan.gap_up_to(usual.feeder)):
            fate = f"ends at {gap.train.calls[gap.first].place.name}"
            fate = "is cancelled" if gap.is_whole else fate
            text = f"The vehicle of {name} was to come as {gap.train.name}, which {fate}."
            yield Cause(f"{gap.train.name}, which was to form it, {fate}", text, gap)
        if feeder := self._plan.ending_at(usual.feeder):
            turn = self._published_turn(feeder.name)
            late = feeder.arrival - feeder.train.calls[-1].start.planned
            if turn and late > 0 and feeder.arrival + turn.min_time > train.calls[0].end.planned:
                how = f"{format_duration(late)} late"
                text = f"The vehicle of {name} was to come as {feeder.name}, which is {how}."
                yield Cause(
                    f"{feeder.name}, which was to form it, is {how}",
                    text,
                    origin=self._arrival(feeder),
                )
            yield from _own_incidents(feeder.train)
            other = self._plan.follower(feeder)
        later = self._plan.next_train(other) if other and other.train.like else other
        if later and later.name != name:
            text = f"The vehicle meant for {name} is needed for {later.name}."
            yield Cause(f"the vehicle meant for it is needed for {later.name}", text, later)

    def _published_turn(self, name: str) -> TurnRound | None:
        return self._plan.published.turn_after(self._plan.published.named[name])


def _plain(remark: str) -> Cause:
    """An incident or a pin, in words that serve an order too."""
    return Cause(remark, sentence(remark), origin=Root(remark))


def _pinned(clause: str) -> Cause:
    return _plain(clause)._replace(remark="that is pinned")


def _not_run(gap: Gap) -> str:
    name = gap.train.name
    return f"{name} is cancelled." if gap.is_whole else f"{name} does not run {gap.way}."


def _own_incidents(train: Train) -> Iterator[Cause]:
    for stay in train.stays():
        if stay.breakdown:
            lasting = format_duration(stay.breakdown)
            yield _plain(f"{train.name} breaks down at {stay.where.name} for {lasting}")
    if (delay := max(event.delay for event in train.events())) >= NOTABLY_LATE:
        yield _plain(f"{train.name} is reported {format_duration(delay)} late")


def _closed(
    name: str, stays: Sequence[Call | Run], late: int, *, is_wholly: bool
) -> Iterator[Cause]:
    """The closure of all the tracks that a train may use, or of its planned one, when it is due."""

    def closure(stay: Call | Run, track: Track) -> tuple[int, int] | None:
        start, end = stay.start.planned, stay.end.planned + late
        return next((own for own in track.closures if own[0] <= end and start < own[1]), None)

    def is_closed(stay: Call | Run) -> bool:
        tracks = stay.allowed if is_wholly else [stay.track] if stay.track else []
        return bool(tracks) and all(closure(stay, track) for track in tracks)

    if not (closed := list(filter(is_closed, stays))):
        return
    first, runs = closed[0], [stay for stay in closed if isinstance(stay, Run)]
    track = first.allowed[0] if is_wholly or not first.track else first.track
    start, until = closure(first, track) or (0, NEVER)
    if isinstance(first, Run):
        ends = _ends(first)[0], _ends(runs[-1])[1]
        what = "the line" if is_wholly else f"track {track.name}"
        what = f"{what} from {ends[0]} to {ends[1]}"
    else:
        what = f"{'' if is_wholly else f'platform {track.name} at '}{first.place.name}"
    when = f" until {format_clock(until)}" * (until < NEVER)
    text = f"{name} would need {what}, which is closed {period(start, until)}."
    yield _plain(f"{what} is closed{when}")._replace(text=text)


def _ends(run: Run) -> list[str]:
    ends = [run.section.start.name, run.section.end.name]
    return ends if run.direction == "forward" else ends[::-1]
