"""What news does to a shift's case.

A case is the issued plan and the flags since. News is not appended to those flags, since flags
that are given together all hold. It is told to the situation, where it replaces what it corrects,
and the flags are then written anew as the difference from the issued plan's situation.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from recovery.jobs.bundle import FileBundle
from recovery.plugins import Incidents, Instance, PlanData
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


class Amended(NamedTuple):
    case: Case
    instance: Instance
    """The network in the case's situation."""
    ended: Sequence[Notice[Any]] = ()
    """What was in force before, and no longer is."""
    added: Sequence[Notice[Any]] = ()
    reading: FeedReading = FeedReading({})

    @property
    def is_changed(self) -> bool:
        return bool(self.ended or self.added)


def with_news(network: Instance, case: Case, news: News) -> Amended:
    """Raises InputError for news that cannot be read, or that contradicts what is in force."""
    issued = _issued_situation(network, case.start)
    before, _ = _told(network, issued, case)
    if not {(notice.flag, notice.text) for notice in before.notices}.issuperset(news.lifted):
        raise Conflict("the entry", "it is no longer in force, or has been changed. See the list.")
    standing = tuple(replace(notice, is_new=False) for notice in before.notices)
    rest = replace(before, notices=standing).without(lambda n: (n.flag, n.text) in news.lifted)
    told = Case(case.network, news.flags, news.bundles)
    wanted, reading = _told(network, rest, told, may_lift=news.is_whole)
    case = replace(case, bundles={**case.bundles, **news.bundles})
    try:
        made = _applied(network, case, issued, wanted)
    except InputError:
        # What was never issued counts as given together. Told in turn, a later actual time
        # corrects an earlier one that it clashes with, and a pin ends when it is past.
        valid = _texts(network.under(wanted).situation) | _texts(issued)
        wanted = wanted.without(lambda notice: str(notice) not in valid)
        made = _applied(network, case, issued, wanted)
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
