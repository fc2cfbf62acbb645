"""The crews and crew_needs tables."""

import re
from collections import defaultdict
from collections.abc import Iterable
from datetime import date, timedelta
from functools import cached_property, partial

from domains.air.formats import times, values
from domains.air.formats.airline.airports import Airports
from domains.air.formats.airline.crews.durations import time_at
from domains.air.formats.airline.entries import Entry, Tables
from domains.air.formats.values import Register
from domains.air.problem.crews.entities import ANY_RANK, Crew
from domains.air.problem.entities import DAY
from domains.air.problem.limits import MAX_PERSONS, MAX_RANKS
from domains.air.problem.problem import Problem
from domains.air.problem.spelling import UnknownNameError, folded
from domains.air.problem.warnings import first_of_each
from recovery.text.words import shown

_TYPE_SEPARATOR = re.compile(r"[+,;|]")
_ANY_TYPE = ("all", "any", "*")


class CrewList:
    """The crews, as yet without their history. `register` also has those with faulty rows."""

    def __init__(
        self, tables: Tables, airports: Airports, problem: Problem, entries: Iterable[Entry]
    ) -> None:
        self._tables, self._airports, self._problem = tables, airports, problem
        self.register, self._ranks = Register("crew"), Register("rank")
        self._planes = [own for own in problem.aircraft.values() if not own.is_surface]
        self._types = defaultdict[str, set[str]](set)
        """A model and a family may be spelt differently, and yet be one name."""
        for name in (name for own in self._planes for name in (own.model, own.family)):
            self._types[folded(name)].add(name)
        self._day, self._strange_types = _only_day(problem), Register("type")
        self.crews: dict[str, Crew] = {}
        for entry in entries:
            with entry:
                crew = self._read_crew(entry)
                self.crews[crew.id] = crew
        self._note_oddities()

    def complements(self) -> dict[str, dict[str, int]]:
        """The crew_needs table. A model's row holds before its family's."""
        models = Register("model", (own.model for own in self._planes))
        rows = dict[tuple[str, str], int]()
        for entry in self._tables.entries("crew_needs"):
            with entry:
                name = entry.take("model", partial(self._model_or_family, models))
                rank, crews = self._needed_rank(entry), entry.take("crews", _few)
                entry.check()
                if (name, rank) in rows:
                    raise entry.fault(None, "an earlier row has this model and rank. Keep one.")
                rows[name, rank] = crews
        members = defaultdict[str, dict[str, None]](dict)
        for own in self._planes:
            members[own.family][own.model] = None
        found = defaultdict[str, dict[str, int]](dict)
        for (name, rank), crews in sorted(rows.items(), key=lambda row: row[0][0] in models):
            for model in [name] if name in models else members[name]:
                found[model][rank] = crews
        return dict(found)

    def _read_crew(self, entry: Entry) -> Crew:
        name = entry.take("crew", self.register.add_new)
        rank = entry.take("rank", self._rank) if entry.row["rank"] else self._usual_rank()
        types = entry.get("types", self._qualifications, frozenset[str]())
        persons = entry.get("persons", partial(_few, least=1), 1)
        base = entry.take("base", self._airports.find)
        entry.check("base")
        standby = self._standby(entry, base)
        due = entry.get("next_report", partial(time_at, self._problem.names.zones, base), None)
        entry.check()
        return Crew(name, base, rank, types, persons, standby, next_report=due)

    def _rank(self, text: str) -> str:
        if text not in self._ranks and len(self._ranks.names) >= MAX_RANKS:
            known = ", ".join(self._ranks.names)
            raise ValueError(f"there may be {MAX_RANKS} ranks. Write one of {known}.")
        return self._ranks.add(text)

    def _usual_rank(self) -> str:
        if ANY_RANK not in self._ranks and len(self._ranks.names) == MAX_RANKS:
            self._tables.fault(f'there may be {MAX_RANKS} ranks. Fill in every crew\'s "rank".')
        return self._ranks.add(ANY_RANK)

    def _needed_rank(self, entry: Entry) -> str:
        if not entry.row["rank"] and ANY_RANK in self._ranks:
            return self._ranks.find(ANY_RANK)
        return entry.take("rank", self._ranks.find)

    def _qualifications(self, text: str) -> frozenset[str]:
        """A crew may also hold types that this schedule does not fly, but not only those."""
        if folded(text) in _ANY_TYPE and folded(text) not in self._types:
            return frozenset()
        pieces = [piece.strip() for piece in _TYPE_SEPARATOR.split(text) if piece.strip()]
        words = [word for piece in pieces for word in self._types_in(piece)]
        found = frozenset(name for word in words for name in self._types.get(folded(word), ()))
        if not found and not self._has_lost_aircraft:
            raise self._unknown_type(text)
        for word in (word for word in words if folded(word) not in self._types):
            self._strange_types.add(word)
        return found

    def _types_in(self, piece: str) -> list[str]:
        """Blanks and slashes part two types, unless they are within a name: `ATR 72`."""
        for words in [piece], piece.split("/"), piece.replace("/", " ").split():
            if any(folded(word) in self._types for word in words):
                return [word.strip() for word in words if word.strip()]
        return [piece]

    def _model_or_family(self, models: Register, text: str) -> str:
        if text in models:
            return models.find(text)
        if folded(text) not in self._types and not self._has_lost_aircraft:
            raise self._unknown_type(text)
        return min(self._types.get(folded(text), [text]))

    @cached_property
    def _has_lost_aircraft(self) -> bool:
        """Whether an aircraft's row has a fault, so that its model may be unknown only for that."""
        flown = {flight.aircraft for flight in self._problem.flights.values()}
        return not (flown and flown <= self._problem.aircraft.keys())

    def _unknown_type(self, text: str) -> ValueError:
        known = sorted(name for names in self._types.values() for name in names)
        return UnknownNameError("model or family", text, known)

    def _standby(self, entry: Entry, base: str) -> tuple[int, int] | None:
        if not (entry.row["standby_start"] or entry.row["standby_end"]):
            return None
        at_base = partial(time_at, self._problem.names.zones, base)
        start = entry.take("standby_start", partial(at_base, on=self._day))
        entry.check("standby_start")
        day = times.stamp(entry.row["standby_start"]).day or self._day
        end = entry.take("standby_end", partial(at_base, on=day))
        entry.check("standby_end")
        if day and end <= start:  # a night's standby, whose end has no date
            end = entry.take("standby_end", partial(at_base, on=day + timedelta(days=1)))
            entry.check("standby_end")
        if end < start:
            raise entry.fault("standby_end", "it is before the start. Correct one of the two.")
        return start, end

    def _note_oddities(self) -> None:
        earliest, end = self._problem.day_begins - DAY // 2, self._problem.end
        types = (
            f"No aircraft is of the crews' type {shown(name)}. Check its spelling."
            for name in self._strange_types.names
        )
        reserves = (
            f"The standby of {crew.id} is on none of the schedule's days. Check its dates."
            for crew in self.crews.values()
            if crew.standby and not (earliest <= crew.standby[1] and crew.standby[0] <= end)
        )
        for text in first_of_each(types, reserves):
            self._tables.note(text)


def _few(text: str, least: int = 0) -> int:
    if not least <= (number := values.count(text)) <= MAX_PERSONS:
        raise ValueError(f"{shown(text)} is out of range. Stay from {least} to {MAX_PERSONS}.")
    return number


def _only_day(problem: Problem) -> date | None:
    """The date of a schedule of one day, on which a standby needs none."""
    own = [flight for key, flight in problem.flights.items() if not problem.is_partners(key)]
    days = [problem.names.directory.flights[flight.key].day for flight in own]
    departures = [flight.departure for flight in own]
    is_one_day = own and (len({*days}) == 1 or max(departures) - min(departures) < DAY)
    return max(sorted({*days}), key=days.count) if is_one_day else None
