"""The crews' rules, each as a reason why a flight leaves no earlier."""

from collections.abc import Iterator

from domains.air.explanation.crew_obstacles import least_connection
from domains.air.explanation.incidents import absent
from domains.air.explanation.timeline import Departure, minutes
from domains.air.problem.crews.duties import CONNECTION, Use
from domains.air.problem.entities import Flight, Key
from domains.air.review.crew_view import Seat
from domains.air.review.margins import limit_with_size
from recovery.plan.causes import Reason
from recovery.plan.explanation import sentence
from recovery.plan.roots import EARLIER_PLAN, Root


def crew_reasons(departure: Departure) -> Iterator[Reason]:
    for wait in _waits(departure):
        yield from wait.reasons()


def limit_reasons(departure: Departure) -> Iterator[Reason]:
    """A duty's first flight may wait so that its crew reports later, and keeps within a limit."""
    return (reason for wait in _waits(departure) for reason, _ in wait.for_limit())


def limiting_flight(departure: Departure) -> Key | None:
    """The one at whose landing that limit is reached, if nothing else holds the departure."""
    found = (own for wait in _waits(departure) for own in wait.for_limit())
    return next((key for reason, key in found if reason == departure.binding), None)


def told_reasons(departure: Departure) -> Iterator[Reason]:
    """The report times that were issued. Any cause that still holds tells more."""
    for wait in _waits(departure):
        yield from wait.as_told()


def _waits(departure: Departure) -> list["_Wait"]:
    crews = departure.timeline.crews
    return [_Wait(departure, seat) for seat in crews.seats[departure.flight.key]] if crews else []


class _Wait:
    """A departure's wait for one crew. Each reason names that crew as its `rival`."""

    def __init__(self, departure: Departure, seat: Seat) -> None:
        self._departure, self._seat, self._crew = departure, seat, seat.crew
        self._timeline, self._flight = departure.timeline, departure.flight
        self._rules, self._standing = seat.crew.logbook.rules, seat.crew.standing
        self._place = seat.crew.duties.index(seat.duty)
        self._reports = not seat.before and self._place >= len(self._standing.begun)

    def reasons(self) -> Iterator[Reason]:
        yield from self._absences()
        yield from self._connection() if self._seat.before else self._rest()
        if self._reports:
            yield from self._call_out()

    def as_told(self) -> Iterator[Reason]:
        problem = self._timeline.problem
        if problem.issued and not self._seat.before and self._flight.key not in problem.past:
            report = self._standing.earliest_report if self._reports else self._seat.duty.report
            told = f"was told to report at {self._clock(report)}"
            yield self._after_report(report, told, told)._replace(root=EARLIER_PLAN)

    def for_limit(self) -> Iterator[tuple[Reason, Key]]:
        if self._reports and (use := self._broken_if_earlier()):
            timeline, limit = self._timeline, limit_with_size(use)
            last = timeline.plan.flown[use.key]
            name, report = timeline.name(use.key), self._clock(self._seat.duty.report)
            is_over = use.excess - self._crew.logbook.allowance(use.key, use.limit) > 1
            is_over &= bool(self._crew.logbook.extension(self._seat.duty))
            breach = f"{'be further over' if is_over else 'exceed'} its {limit} with {name}"
            text = (
                f"{self._departure.name} waits so that {self._who} reports only at {report}. "
                f"Any earlier, it would {breach}, "
                f"which lands at {timeline.clock(last.arrival, last.destination)}"
            )
            remark = f"{self._who} would {breach} if it reported before {report}"
            rival = self._crew.crew.id
            yield Reason(self._departure.time, sentence(text), None, remark, rival), use.key

    def _broken_if_earlier(self) -> Use | None:
        """The limit that the duty would pass the most, if it began a minute earlier."""
        logbook, duty = self._crew.logbook, self._seat.duty
        first = self._seat.leg._replace(flight=self._flight.leaving_at(self._flight.departure - 1))
        earlier = duty._replace(report=duty.report - 1, legs=(first, *duty.legs[1:]))
        before = self._crew.duties[: self._place]
        pairs = zip(logbook.uses([*before, duty]), logbook.uses([*before, earlier]), strict=True)
        broken = (
            use
            for planned, use in pairs
            if use.limit != CONNECTION
            and use.excess > max(planned.excess, logbook.allowance(use.key, use.limit))
        )
        return max(broken, key=lambda use: use.excess, default=None)

    def _absences(self) -> Iterator[Reason]:
        for absence in self._standing.absences:
            state = absent(self._timeline, absence, self._flight.origin)
            if self._place >= len(self._standing.begun) and not self._seat.before:
                reason = self._after_report(absence.end, state, state)
            else:
                reason = self._reason(absence.end, state, f"{self._crew.name} {state}")
            yield reason._replace(root=Root(f"{self._crew.name} {state}"))

    def _connection(self) -> Iterator[Reason]:
        assert self._seat.before, "It has a leg before."
        before = self._seat.before.flight
        name, needed = (
            self._timeline.name(before.key),
            least_connection(self._crew, before, self._flight),
        )
        purpose = (
            "on the ground" if before.aircraft == self._flight.aircraft else "to change aircraft"
        )
        clause = self._lands(before)
        clause += f" and needs {minutes(needed)} {purpose}" * bool(needed)
        reason = self._reason(before.arrival + needed, clause, f"for {self._who} from {name}")
        yield reason._replace(source=self._timeline.departures.get(before.key))

    def _rest(self) -> Iterator[Reason]:
        logbook = self._crew.logbook
        duty = self._crew.duties[self._place - 1] if self._place else None
        rested = logbook.rested_at(duty) if duty else logbook.first_rested
        if rested + self._rules.report <= self._departure.due:
            return
        clause = rests = f"must rest until {self._clock(rested)}"
        source = None
        if duty and duty.legs:
            last = duty.legs[-1].flight
            source = self._timeline.departures.get(last.key)
            clause = f"{self._lands(last)}, {rests}"
        yield self._after_report(rested, clause, rests)._replace(source=source)

    def _call_out(self) -> Iterator[Reason]:
        start, standby = self._timeline.problem.start, self._crew.crew.standby
        if self._standing.earliest_report == (called := start + self._rules.callout):
            warning = minutes(self._rules.callout)
            clause = f"is called at {self._clock(start)}, takes {warning} to come in"
            yield self._after_report(called, clause, f"cannot report before {self._clock(called)}")
        for opens, _ in self._standing.calls if self._crew.is_new(self._seat.leg) else ():
            state = "is on standby" if standby and opens == standby[0] else "may be called in"
            if opens == self._seat.duty.report:
                clause = f"{state} only from {self._clock(opens)}"
                yield self._after_report(opens, clause, clause)

    def _after_report(self, report: int, clause: str, remark: str) -> Reason:
        """The reason that the crew reports no earlier than this."""
        if needed := self._rules.report:
            clause += f" and needs {minutes(needed)} from its report to the departure"
        return self._reason(report + needed, clause, f"{self._who} {remark}")

    def _reason(self, time: int, clause: str, remark: str) -> Reason:
        text = sentence(f"{self._departure.name} waits for {self._who}, which {clause}")
        return Reason(time, text, remark=remark, rival=self._crew.crew.id)

    @property
    def _who(self) -> str:
        crew, leg = self._crew, self._seat.leg
        if leg.is_deadhead:
            return f"deadheading crew {crew.crew.id}"
        if crew.is_new(leg):
            return f"{'reserve' if crew.crew.standby else 'its new crew'} {crew.crew.id}"
        return f"its crew {crew.crew.id}"

    def _lands(self, flight: Flight) -> str:
        return f"lands from {self._timeline.name(flight.key)} at {self._clock(flight.arrival)}"

    def _clock(self, time: int) -> str:
        return self._timeline.clock(time, self._flight.origin)
