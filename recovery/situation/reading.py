"""From flags and from a plan's record to a situation. A domain says what each flag means."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, Protocol

from recovery.situation.notices import Notice
from recovery.situation.record import Entry, Record
from recovery.situation.situation import Present, Situation
from recovery.text.errors import InputError
from recovery.text.faults import Faults
from recovery.text.words import shown

Incidents = Mapping[str, Sequence[str]]
"""What the user wrote after each flag."""
NOW, LIFT = "now", "lift"
PIN_FLAGS = ("pin", "protect")


class FlagReader(Protocol):
    """Reads against the published timetable, so that a text means the same in every round.

    A ValueError says what is wrong with a text, and how to write it.
    """

    @property
    def dependent_flags(self) -> Collection[str]: ...

    @property
    def defining_flags(self) -> Collection[str]: ...

    def read_now(self, text: str) -> Present: ...

    def read_flag(self, flag: str, text: str, so_far: Situation[Any]) -> Notice[Any]: ...


def amended(
    reader: FlagReader, situation: Situation[Any], flags: Incidents, *, may_repeat: bool = False
) -> Situation[Any]:
    """The situation after this round's flags: the present, then what is lifted, then the news.

    If the flags `may_repeat` those that made the situation, it has lifted their ids already.
    """
    if not flags:
        return situation
    situation = replace(situation, is_restated=False) if situation.is_restated else situation
    if len(times := set(flags.get(NOW, ()))) > 1:
        raise InputError(f"--{NOW}", "it is given more than once. Keep one.")
    for text in times:
        situation = situation.at(_present(reader, text, f"--{NOW} {shown(text)}"))
    ids = [id_ for id_ in flags.get(LIFT, ()) if not (may_repeat and situation.has_ended(id_))]
    situation = situation.lifting(ids)
    given = [Entry("", f, text) for f in flags if f not in (NOW, LIFT) for text in flags[f]]
    return situation.told(_read_in_turn(reader, given, situation, "", reader.dependent_flags))


def restored(reader: FlagReader, filed: Situation[Any], record: Record) -> Situation[Any]:
    """The situation that a plan records, on top of what the instance's files say now."""
    situation = replace(
        filed.lifting_filed(record.lifted),
        issued=record.issued,
        issued_orders=record.issued_orders,
        numbered=record.numbered,
    )
    if record.now is not None:
        then = _present(reader, record.now, f"the plan's --{NOW} {shown(record.now)}")
        situation = replace(situation, now=max(then, filed.now or then))
    recorded = _read_in_turn(reader, record.entries, situation, "the plan's ")
    known = set(map(str, situation.notices))
    named = (notice for notice in recorded if notice.id and str(notice) not in known)
    situation = replace(situation, notices=(*situation.notices, *named))
    situation = situation.told(notice for notice in recorded if not notice.id)
    notices = tuple(replace(notice, is_new=False, typed="") for notice in situation.notices)
    return replace(situation, notices=notices, ended=(), news=tuple(record.news), is_recorded=True)


def next_round(
    reader: FlagReader, filed: Situation[Any], record: Record, issued: Mapping[str, Any]
) -> Situation[Any]:
    """The situation once the plan with this record is issued, before any news."""
    record = replace(record, issued=issued, issued_orders=record.orders, news=())
    return replace(restored(reader, filed, record), is_recorded=False)


def flags_of(notices: Iterable[Notice[Any]], now: Present | None = None) -> dict[str, list[str]]:
    """The flags that would give these notices and this present."""
    flags: dict[str, list[str]] = {}
    for notice in notices:
        flags.setdefault(notice.flag, []).append(notice.text)
    return flags | ({NOW: [now.text]} if now else {})


def _present(reader: FlagReader, text: str, where: str) -> Present:
    try:
        return reader.read_now(text.strip())
    except ValueError as error:
        raise located(error, where) from None


def _read_in_turn(
    reader: FlagReader,
    entries: Sequence[Entry],
    situation: Situation[Any],
    whose: str,
    dependent_flags: Collection[str] = (),
) -> list[Notice[Any]]:
    """The entries' notices. Defining flags are read first, and dependent ones after all others."""
    turns = dict.fromkeys(reader.defining_flags, 0) | dict.fromkeys(dependent_flags, 2)
    notices: dict[Entry, Notice[Any]] = {}
    for turn in range(3):
        if own := [entry for entry in entries if turns.get(entry.flag, 1) == turn]:
            read = list(_notices(reader, own, situation.told(notices.values()), whose))
            notices.update(zip(own, read, strict=True))
    return [notices[entry] for entry in entries]


def _notices(
    reader: FlagReader, entries: Iterable[Entry], so_far: Situation[Any], whose: str
) -> Iterator[Notice[Any]]:
    """Raises one InputError for all the entries that have faults, after the others."""
    faults = Faults()
    for id_, flag, text in entries:
        try:
            yield replace(reader.read_flag(flag, text.strip(), so_far), id=id_, typed=text)
        except ValueError as error:
            faults.add(located(error, f"{whose}--{flag} {shown(text)}"))
    faults.raise_any()


def located(error: ValueError, where: str) -> InputError:
    """A domain's complaint as an InputError at this place, unless it names its own."""
    return error if isinstance(error, InputError) else InputError(where, str(error))
