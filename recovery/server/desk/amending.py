"""What news does to a shift's case.

A case is the issued plan and the flags since. News is not appended to those flags, since flags
that are given together all hold. It is told to the situation, where it replaces what it corrects,
and the flags are then written anew as the difference from the issued plan's situation.
"""

from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, NamedTuple

from recovery.jobs.bundle import FileBundle
from recovery.plugins import Incidents, Instance, PlanData
from recovery.server.desk.answers import Cause
from recovery.situation.feeds import FeedReading
from recovery.situation.notices import Notice
from recovery.situation.reading import LIFT, NOW, amended, flags_of, next_round
from recovery.situation.record import Record
from recovery.situation.situation import Situation
from recovery.storage.cases import Case
from recovery.storage.store import Conflict
from recovery.text.errors import InputError


@dataclass(frozen=True)
class News:
    flags: Incidents = field(default_factory=dict)
    bundles: Mapping[str, Sequence[FileBundle]] = field(default_factory=dict)
    """The files of the flags that take one."""
    lifted: Collection[tuple[str, str]] = ()
    """Each by its flag and text: an id may change until a plan is issued with it."""
    is_whole: bool = True
    """Whether a feed's snapshot has all of its sources. If not, it ends no forecast."""
    may_go_back: bool = False
    """Whether its present may be earlier than the case's. The issued plan's is the earliest."""


class Amended(NamedTuple):
    case: Case
    instance: Instance
    """The network in the case's situation."""
    ended: Sequence[Notice[Any]] = ()
    """What was in force before, and no longer is."""
    added: Sequence[Notice[Any]] = ()
    reading: FeedReading = FeedReading({})
    set_aside: Sequence[tuple[Notice[Any], Cause]] = ()
    """Those among the `ended` that nobody has lifted or replaced."""

    @property
    def is_changed(self) -> bool:
        return bool(self.ended or self.added)


_Aside = list[tuple[Notice[Any], Cause]]
_Settled = tuple[Amended, Situation[Any]]
_Settle = Callable[[Situation[Any]], _Settled]


def with_news(network: Instance, case: Case, news: News) -> Amended:
    """Raises InputError for news that cannot be read, or that contradicts what is in force."""
    issued = _issued_situation(network, case.start)
    before, _ = _told(network, issued, case)
    if not {(notice.flag, notice.text) for notice in before.notices}.issuperset(news.lifted):
        raise Conflict("the entry", "it is no longer in force, or has been changed. See the list.")
    standing = tuple(replace(notice, is_new=False) for notice in before.notices)
    rest = replace(before, notices=standing).without(lambda n: (n.flag, n.text) in news.lifted)
    rest = replace(rest, now=issued.now) if news.may_go_back else rest
    told = Case(case.network, news.flags, news.bundles)
    wanted, reading = _told(network, rest, told, may_lift=news.is_whole)
    case = replace(case, bundles={**case.bundles, **news.bundles})
    settle = partial(_settled, network, case, issued)
    try:
        made, wanted = settle(wanted)
    except InputError as error:
        if reading.use is not None or any(own.is_new for own in wanted.observations):
            made, wanted = _with_pins_overruled(settle, wanted)
        elif news.may_go_back:
            made, wanted = _with_later_times_undone(settle, wanted, error)
        else:
            raise
    return made._replace(
        ended=_lacking(wanted, before), added=_lacking(before, wanted), reading=reading
    )


def with_issued(network: Instance, case: Case, plan: PlanData, now: str | None) -> Amended:
    """The case once a plan is issued. What is in force stays so, even if the plan lacks it."""
    with case.applied_to(network) as instance:
        wanted = amended(network, instance.situation, {NOW: [now]} if now else {})
    if wanted.now is None:
        raise InputError(f"--{NOW}", "a plan is issued at a time. Give the time now.")
    return _applied(network, replace(case, start=plan), _issued_situation(network, plan), wanted)


def _settled(
    network: Instance, case: Case, issued: Situation[Any], wanted: Situation[Any]
) -> _Settled:
    """The case in the `wanted` situation; and that, less what has ended by itself."""
    with suppress(InputError):
        return _applied(network, case, issued, wanted), wanted
    # What was never issued counts as given together. Told in turn, a later actual time
    # corrects an earlier one that it clashes with, and a pin ends when it is past.
    valid = _texts(network.under(wanted).situation) | _texts(issued)
    past: _Aside = [(pin, "past") for pin in wanted.pins if str(pin) not in valid]
    wanted = wanted.without(lambda notice: str(notice) not in valid)
    return _applied(network, case, issued, wanted)._replace(set_aside=past), wanted


def _with_pins_overruled(settle: _Settle, wanted: Situation[Any]) -> _Settled:
    """What really happened goes before a pin. Each pin that still fits stays, the oldest first."""
    out = wanted.pins
    made, settled = settle(_less(wanted, out))
    for pin in wanted.pins:
        with suppress(InputError):
            others = [own for own in out if own is not pin]
            (made, settled), out = settle(_less(wanted, others)), others
    overruled: _Aside = [(pin, "overruled") for pin in out]
    return made._replace(set_aside=[*made.set_aside, *overruled]), settled


def _with_later_times_undone(
    settle: _Settle, wanted: Situation[Any], error: InputError
) -> _Settled:
    """Once the present is put back, the actual times that the `error` names are yet to come."""
    places = {fault.where for fault in (error, *error.others)}
    if not (later := [own for own in wanted.observations if str(own) in places]):
        raise error
    try:
        made, settled = settle(wanted := _less(wanted, later))
    except InputError as further:  # one error names only so many
        made, settled = _with_later_times_undone(settle, wanted, further)
    undone: _Aside = [(own, "future") for own in later]
    return made._replace(set_aside=[*made.set_aside, *undone]), settled


def _less(situation: Situation[Any], notices: Sequence[Notice[Any]]) -> Situation[Any]:
    texts = set(map(str, notices))
    return situation.without(lambda notice: str(notice) in texts)


def _issued_situation(network: Instance, plan: PlanData | None) -> Situation[Any]:
    if plan is None:
        return network.situation
    return next_round(network, network.situation, network.record_in(plan), plan)


def _told(
    network: Instance, situation: Situation[Any], news: Case, *, may_lift: bool = True
) -> tuple[Situation[Any], FeedReading]:
    with news.as_flags(network.domain) as given:
        reading = network.with_feeds_read(given, Record.of(situation, None).entries)
        flags = {flag: own for flag, own in reading.flags.items() if may_lift or flag != LIFT}
        return amended(network, situation, flags), reading


def _applied(
    network: Instance, case: Case, issued: Situation[Any], wanted: Situation[Any]
) -> Amended:
    """The case with the flags that lead from the `issued` situation to the `wanted` one."""
    new, carried = sorted(_lacking(issued, wanted), key=_numbering), network.domain.carried_flags
    flags = flags_of((notice for notice in new if notice.flag not in carried), wanted.now)
    left = replace(issued, now=wanted.now).told(new)
    if lifts := [notice.id for notice in _lacking(wanted, left) if notice.kind != "observation"]:
        flags[LIFT] = lifts
    bundles = {n.flag: case.bundles[n.flag] for n in new if n.flag in case.bundles}
    case = replace(case, flags=flags, bundles=bundles)
    with case.applied_to(network) as instance:
        return Amended(case, instance)


def _numbering(notice: Notice[Any]) -> tuple[bool, bool]:
    """What was typed gets its ids first, so that no snapshot changes them."""
    return notice.kind == "observation", notice.is_live


def _lacking(situation: Situation[Any], other: Situation[Any]) -> list[Notice[Any]]:
    """The notices of the `other` situation that this one lacks."""
    texts = _texts(situation)
    return [notice for notice in other.notices if str(notice) not in texts]


def _texts(situation: Situation[Any]) -> set[str]:
    return set(map(str, situation.notices))
