"""Putting an instance into a situation: that of flags, of the next round, or of a plan's record."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from copy import copy
from dataclasses import replace
from pathlib import Path
from types import MappingProxyType
from typing import Any, Protocol, Self

from recovery.plan.data import PlanData, Source
from recovery.plugins.plan_format import PlanFormat
from recovery.plugins.situation_hooks import SituationHooks
from recovery.situation.feeds import FeedReading, FeedUse
from recovery.situation.listing import recorded_note
from recovery.situation.reading import (
    LIFT,
    NOW,
    Incidents,
    amended,
    flags_of,
    located,
    next_round,
    restored,
)
from recovery.situation.record import Record
from recovery.situation.situation import EarlierPresentError, Situation
from recovery.text.bulk import rare_collections
from recovery.text.encodings import decoding
from recovery.text.errors import InputError, suggest
from recovery.text.memory import held_content
from recovery.text.words import shown


class DomainFlags(Protocol):
    """The part of a `Domain` that names its flags."""

    @property
    def name(self) -> str: ...

    @property
    def incidents(self) -> Mapping[str, str]: ...

    @property
    def file_flags(self) -> Collection[str]: ...

    @property
    def carried_flags(self) -> Collection[str]: ...


class Situated(PlanFormat, SituationHooks):
    """An instance does not change once it is read. Each of these methods gives another.

    The helpers' names are mangled, so that no domain's own method can override one.
    """

    domain: DomainFlags
    situation: Situation[Any] = Situation()
    """An instance that was just read has the situation that its files describe."""
    flags: Incidents = MappingProxyType({})
    """The incidents by flag, for a plan that records no more than these."""
    _published: Self | None = None

    @property
    def published(self) -> Self:
        """The instance as it was read, with no flag and no issued plan."""
        return self._published or self

    @property
    def issued(self) -> PlanData | None:
        """The plan that crews and passengers have been told."""
        return self.situation.issued

    @issued.setter
    def issued(self, plan: PlanData | None) -> None:
        """A plugin's own `without_pins` may hand the issued plan on."""
        self.situation = replace(self.situation, issued=plan)

    def amended(self, incidents: Incidents, start: Source | None = None) -> Self:
        """The instance with these flags, on top of all that the plan to `start` from records.

        If the flags give the present, that plan was issued, and this is the next round.
        """
        (flags, notes, use, carried), files = self.__with_feeds(incidents, start)
        with _naming_feeds(files, incidents, flags):
            if start is None:
                situation = amended(self.published, self.situation, flags)
            elif NOW in flags:
                with decoding() as decoded:
                    issued = self.plan_data(start)
                notes, published = [*notes, *decoded.notes], self.published
                before = next_round(published, published.situation, self.__record(issued), issued)
                situation = amended(published, before, flags)
            else:
                situation, notes = self.__recorded(start, flags, notes)
        if carried and (start is None or NOW in flags):
            feeds = {*self.domain.file_flags}.difference(self.domain.carried_flags)
            is_alone = {NOW, *feeds}.issuperset(incidents)
            situation = _with_carried(situation, carried, is_alone=is_alone)
        return self.__in(situation, files, notes, use)

    def as_recorded(self, plan: Source, incidents: Incidents | None = None) -> Self:
        """The instance in the situation that a plan records, with its own flags and these.

        An instance that has an issued plan has been told the whole situation, and keeps it.
        """
        (flags, notes, use, _), files = self.__with_feeds(incidents or {}, plan)
        with _naming_feeds(files, incidents or {}, flags):
            situation, notes = self.__recorded(plan, flags, notes)
        return self.__in(situation, files, notes, use)

    def without_pins(self) -> Self | None:
        """The instance with no pins, or None if it has none anyway."""
        if not self.situation.pins:
            return None
        return self.under(self.situation.without(lambda notice: notice.kind == "pin"))

    def under(self, situation: Situation[Any]) -> Self:
        """The published instance in another situation."""
        return self.__derived(situation, self.objective)

    def with_objective(self, objective: str | None) -> Self:
        """A copy with one of the `objectives`. None stands for the usual one."""
        return self.__derived(None, objective)

    def with_notes(self, notes: Iterable[str]) -> Self:
        """A copy with more reading notes."""
        return self.__derived(None, self.objective, notes=notes)

    def __derived(
        self,
        situation: Situation[Any] | None,
        objective: str | None,
        files: Iterable[Path] = (),
        notes: Iterable[str] = (),
    ) -> Self:
        """Every copy of an instance is made here. With no situation, it keeps this one's."""
        if situation is None:
            instance = copy(self)
        else:
            published = self.published
            with rare_collections(), decoding() as decoded:
                instance = published.in_situation(situation)
            notes = [*notes, *decoded.notes]
            if vars(instance).get("situation", published.situation) is published.situation:
                instance.situation = situation
            given = (notice for notice in instance.situation.incidents if not notice.is_filed)
            instance.flags = flags_of(n for n in given if n.flag not in self.domain.file_flags)
            instance._published, instance.domain, instance.name = published, self.domain, self.name
            instance.ignored, instance.code_page = self.ignored, self.code_page
            instance.flaws, instance.feed_use = self.flaws, self.feed_use
        instance.inputs = [*self.inputs, *(path for path in files if held_content(path) is None)]
        instance.add_reading_notes([*self.reading_notes, *notes])
        instance.choose_objective(objective)
        return instance

    def __in(
        self,
        situation: Situation[Any],
        files: list[Path],
        notes: Sequence[str],
        use: FeedUse | None,
    ) -> Self:
        """The instance in this situation. It is not built again if that has not changed."""
        is_same = situation is self.situation
        if is_same and not (files or notes):
            return self
        instance = self.__derived(None if is_same else situation, self.objective, files, notes)
        instance.feed_use = use or self.feed_use
        return instance

    def __with_feeds(
        self, incidents: Incidents, plan: Source | None
    ) -> tuple[FeedReading, list[Path]]:
        """What the feeds among the flags report, on top of that plan; and the feeds' files."""
        known = self.domain.incidents
        for name in set(incidents).difference(known):
            problem = f"{self.domain.name} has no such incident."
            raise InputError(f"--{name}", f"{problem} {suggest(str(name), known)}")
        if not incidents:
            return FeedReading({}), []
        files = [Path(text) for name in self.domain.file_flags for text in incidents.get(name, ())]
        with rare_collections(), decoding() as decoded:
            record = Record.of(self.situation, None)
            if files and plan is not None and not self.situation.is_next_round:
                record = self.__record_if_readable(plan)
            read = self.published.with_feeds_read(incidents, record.entries)
        notes = [
            *decoded.notes,
            *read.notes,
            *([str(read.use)] if read.use and read.use.is_partial else []),
        ]
        return read._replace(notes=notes), files

    def __recorded(
        self, plan: Source, flags: Incidents, notes: Sequence[str]
    ) -> tuple[Situation[Any], Sequence[str]]:
        """The situation that a plan records, with the flags; and the notes, with one on that."""
        published, own = self.published, self.situation
        with decoding() as decoded:
            record = self.__record_if_readable(plan)
        name, notes = str(plan) if isinstance(plan, Path) else "the plan", [*notes, *decoded.notes]
        if own.is_next_round:
            situation = amended(published, own, flags)
            return situation, [*notes, *_left_out(name, record, situation)]
        if record.is_empty:
            return amended(published, own, flags), notes
        filed = published.situation
        situation = recorded = restored(published, filed, record)
        if own is not filed:
            situation = situation.lifting_filed(own.lifted)
            given = (notice for notice in own.notices if not notice.is_filed)
            now = own.now if own.now != filed.now else None
            situation = amended(published, situation, flags_of(given, now))
        situation = amended(published, situation, flags, may_repeat=True)
        if recorded.now == filed.now:
            recorded = replace(recorded, now=None)
        return situation, [*notes, *recorded_note(name, recorded)]

    def __record_if_readable(self, plan: Source) -> Record:
        if not self.domain.incidents:
            return Record()
        try:
            data = self.published.plan_data(plan)
        except InputError:  # what is wrong with the plan is for the checker to say
            return Record()
        return self.__record(data)

    def __record(self, plan: PlanData) -> Record:
        """A plan's record. Anyone may have written it, so it does not get to name a file."""
        try:
            record = self.published.record_in(plan)
        except ValueError as error:
            raise located(error, "plan") from None
        for flag in {entry.flag for entry in record.entries}.difference(self.domain.incidents):
            problem = f"it records the flag {shown(flag)}, which {self.domain.name} does not have."
            raise InputError("plan", f"{problem} Make the plan again, or delete its record.")
        barred = {NOW, LIFT, *self.domain.file_flags}.difference(self.domain.carried_flags)
        return replace(record, entries=[own for own in record.entries if own.flag not in barred])


@contextmanager
def _naming_feeds(feeds: Collection[Path], given: Incidents, flags: Incidents) -> Iterator[None]:
    """Blames the feeds for a present that is too early, if it is theirs and was not `given`."""
    try:
        yield
    except EarlierPresentError as error:
        if NOW in given or NOW not in flags or not feeds:
            raise
        whose = "its" if len(feeds) == 1 else "their latest"
        problem = f"{whose} timestamp is {flags[NOW][0]}, but it was {error.already} already."
        fix = f"Fetch a newer feed, or give --{NOW}."
        raise InputError(", ".join(map(str, feeds)), f"{problem} {fix}") from None


def _with_carried(
    situation: Situation[Any], carried: PlanData, *, is_alone: bool
) -> Situation[Any]:
    """The plan that a feed carries is the issued one, unless another has been named."""
    issued = situation.issued or carried
    is_same = all(issued.get(key) == value for key, value in carried.items())
    return replace(situation, issued=issued, is_restated=is_same and is_alone)


def _left_out(plan: str, record: Record, situation: Situation[Any]) -> list[str]:
    """The note on what a plan was made with, but is not judged with, if there is any."""
    known = {(notice.flag, notice.text) for notice in (*situation.notices, *situation.ended)}
    lacking = [
        f'--{flag} "{text}"' for _, flag, text in record.entries if (flag, text) not in known
    ]
    listed = " ".join(lacking)
    return [f"{plan} was made with flags that are not given here: {listed}"] if lacking else []
