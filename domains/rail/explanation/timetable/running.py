"""What makes a train late with no other train about: its incidents, and how fast it can run."""

from collections.abc import Iterator

from domains.rail.explanation.timetable.movements import Moment, Movements, Occupation
from domains.rail.problem.timetable import Timetable
from domains.rail.problem.trains import Call, Run
from recovery.plan.causes import Reason
from recovery.plan.explanation import sentence
from recovery.plan.roots import EARLIER_PLAN, Root
from recovery.text.clock import format_clock, format_duration


def own_reasons(movements: Movements, moment: Moment) -> Iterator[Reason]:
    who, action = moment.who, f"{moment.verb} {moment.place}"
    if reported := max(event.delay for event in moment.events):
        time = moment.due + reported
        text = f"{who} is reported late: it cannot {action} before {format_clock(time)}."
        clause = f"{who} is reported {format_duration(reported)} late at {moment.place}"
        if moment.call.start is moment.call.end and moment.call.breakdown == reported:
            clause = f"{who} breaks down at {moment.place} for {format_duration(reported)}"
            text = f"{clause}."
        yield Reason(time, text, root=Root(clause))
    if any(event.pinned is not None for event in moment.events):
        pin = pinned_time(moment)
        yield Reason(moment.time, sentence(pin.clause), remark="that time is pinned", root=pin)
    if moment.since:
        yield _carried(moment, moment.since)
    if (
        not moment.previous
        and (turn := movements.timetable.turn_before(moment.train))
        and (arrival := movements.of_event.get(turn.first.calls[-1].start))
    ):
        text = (
            f"{who} is formed by {arrival.who}, which {arrival.does} "
            f"and needs {format_duration(turn.min_time)} to turn round."
        )
        yield Reason(arrival.time + turn.min_time, text, arrival)
    if not moment.previous and (ready := moment.train.ready) > movements.timetable.now:
        yield Reason(ready, f"The vehicle of {who} cannot leave before {format_clock(ready)}.")
    now = movements.timetable.now
    if moment.due + reported < now == moment.time and not moment.is_past:
        overdue = Root(f"{who} has yet to {action} at {format_clock(now)}, the present time")
        yield Reason(now, f"{overdue.clause}.", root=overdue)
    if any(event.is_observed for event in moment.events):
        yield from _observed(moment)
    event = moment.events[-1]
    if not event.is_past and now < event.not_before == moment.time != event.issued:
        notice = format_duration(movements.timetable.notice)
        text = f"{who} needs {notice} of notice to {action} sooner than issued."
        yield Reason(moment.time, text, root=EARLIER_PLAN)


def pinned_time(moment: Moment) -> Root:
    clock = format_clock(moment.time)
    return Root(f"a pin makes {moment.who} {moment.verb} {moment.place} at {clock}")


def _observed(moment: Moment) -> Iterator[Reason]:
    """An observation is the cause only of what the train has lost since its last moment."""
    if not moment.previous or moment.delay > moment.previous.delay:
        report = Root(f"it is reported that {moment.who} {moment.does}")
        yield Reason(moment.time, sentence(report.clause), moment.previous, root=report)


def as_issued(moment: Moment) -> Iterator[Reason]:
    """The reason for a past moment whose own cause may have been lifted since."""
    event = moment.events[-1]
    if event.is_past and event.issued == moment.time and not moment.binding:
        text = f"{moment.who} {moment.does}, as the plan that was then in force had it."
        yield Reason(moment.time, text, moment.previous, root=EARLIER_PLAN)


def spacing(timetable: Timetable, moment: Moment) -> Iterator[Reason]:
    """The reason for an arrival that nothing forces, where long gaps between trains are priced."""
    call, counted = moment.call, (own[:2] for own in timetable.frequencies)
    if moment.verb == "reach" and not moment.is_past and (call.place, call.direction) in counted:
        text = f"{moment.who} {moment.does}, to shorten the gap before the next train."
        yield Reason(moment.time, text, remark="that evens the gaps between trains")


def pull(moment: Moment) -> Iterator[Reason]:
    """A train that may not wait further on is held here. Later moments have their reasons."""
    here = moment
    while (later := here.following) and later.since:
        if later.time - here.time < _longest(later.since):
            return
        if reason := later.awaited:
            limit = format_duration(later.time - moment.time)
            text = f"{moment.who} {moment.does}, since it may take only {limit} to {later.verb}"
            text, remark = (
                f"{text} {later.place}.",
                reason.root.clause if reason.root else reason.remark,
            )
            yield reason._replace(time=moment.time, text=text, source=later, remark=remark)
            return
        here = later


def _carried(moment: Moment, since: Occupation) -> Reason:
    """The reason that a train brings along. The past has the planned pace, or its own if faster."""
    stay, start = since.stay, since.start
    planned = moment.due - start.due
    usual = min(planned, moment.time - start.time) if moment.is_past else stay.least
    if (
        isinstance(stay, Run)
        and start.verb == "pass"
        and not (start.call.is_pass or moment.is_past)
    ):
        usual -= stay.skip_gain
    if isinstance(stay, Call):
        least, causes = _least_dwell(stay, usual)
        where = f"at {moment.place}"
    else:
        least, causes = _least_run(since, usual)
        where = f"from {start.place} to {moment.place}"
    if (slowed := _slowed(since)) > least:
        least, causes = slowed, ["an incident makes that the least"]
    is_unplanned = isinstance(stay, Call) and stay.is_pass
    if least > planned and not causes and start.delay <= 0 and not is_unplanned:
        causes = ["the timetable allows too little"]
    if not causes:
        return Reason(start.time + least, source=start)
    text = f"{moment.who} needs {format_duration(least)} {where}: {', and '.join(causes)}."
    return Reason(start.time + least, text, start, root=_mishap(since, usual, where))


def _mishap(since: Occupation, usual: int, where: str) -> Root | None:
    """The incident for which a run or a stop takes longer than usual, if there is one."""
    stay = since.stay
    if stay.breakdown:
        return Root(f"{since.start.who} breaks down {where} for {format_duration(stay.breakdown)}")
    restricted = _restricted(since) if isinstance(stay, Run) else 0
    is_slow = max(restricted, _slowed(since)) > usual
    return Root(f"{since.label} has a speed restriction") if is_slow else None


def _least_dwell(call: Call, usual: int) -> tuple[int, list[str]]:
    least = max(usual, call.breakdown) if call.is_pass else usual + call.breakdown
    return least, _breakdown(call)


def _least_run(run: Occupation, usual: int) -> tuple[int, list[str]]:
    restricted, stopping = _restricted(run), 0 if run.end.is_past else _lost_to_stops(run)
    causes = [f"track {run.track.name} has a speed restriction"] * (restricted > usual)
    causes += _breakdown(run.stay)
    causes += [f"an unplanned stop costs {format_duration(stopping)}"] * bool(stopping)
    return max(usual, restricted) + run.stay.breakdown + stopping, causes


def _longest(occupation: Occupation) -> int:
    if isinstance(occupation.stay, Call):
        return occupation.stay.most
    return max(occupation.stay.most, _restricted(occupation)) + _lost_to_stops(occupation)


def _breakdown(stay: Call | Run) -> list[str]:
    return [f"it breaks down for {format_duration(stay.breakdown)}"] * bool(stay.breakdown)


def _slowed(stay: Occupation) -> int:
    start, end = stay.start.time, stay.end.time
    in_force = (own for own in stay.track.slowdowns if own.start < end and start < own.until)
    return max((own.min_run for own in in_force if own.min_run <= end - start), default=0)


def _restricted(run: Occupation) -> int:
    in_force = (r.min_run for r in run.track.restrictions if r.start <= run.start.time < r.until)
    return max(in_force, default=0)


def _lost_to_stops(run: Occupation) -> int:
    ends = ((run.start, run.start.call.acceleration), (run.end, run.end.call.braking))
    return sum(lost for moment, lost in ends if moment.call.is_pass and moment.verb != "pass")
