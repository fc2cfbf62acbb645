"""Finding the trains and places that a flag names. A ValueError suggests what was meant."""

import re
from collections.abc import Collection, Iterator
from itertools import pairwise

from domains.rail.formats.timetable.aliases import Aliases
from domains.rail.problem.trains import Call, Train
from recovery.text.clock import format_clock
from recovery.text.errors import suggest
from recovery.text.values import unquoted

NEAR, CLEARLY_NEARER = 3 * 3600, 1800
"""A time picks one of several trains if that is so near to it, and so much nearer than the next."""
_EMPTY_RUN = re.compile(r"empty [0-9]+", re.IGNORECASE)


class Lookup:
    """Serves one flag. `now` is 0 if the present is not known."""

    def __init__(self, names: Aliases, now: int = 0) -> None:
        self._names, self._now = names, now
        self._trains, self._line = names.published.named, names.published.line
        self._places = self._line.places
        self.timed: dict[str, Train] = {}
        """The train that a time picked for each shared number."""

    def ends(self, text: str) -> list[str]:
        """The one or two places of "A" or "A..B". A name may itself end in a point."""
        parts = (
            [text] if text.strip() in self._places else re.split(r"\.\.(?!\.)", text, maxsplit=1)
        )
        return list(map(self.place, parts))

    def sections(self, ends: list[str]) -> Iterator[list[str]]:
        """The sections of the way between two places that has the fewest."""
        onward: dict[str, list[str]] = {}
        for section in self._line.sections.values():
            start, end = section.start.name, section.end.name
            onward.setdefault(start, []).append(end)
            onward.setdefault(end, []).append(start)
        ways, pending = {ends[0]: ends[:1]}, ends[:1]
        for place in pending:
            for following in (other for other in onward.get(place, ()) if other not in ways):
                ways[following] = [*ways[place], following]
                pending.append(following)
        if ends[-1] not in ways or ends[1:] == ends[:1]:
            raise ValueError(f"no sections lead from {ends[0]} to {ends[-1]}. Name other places.")
        return map(list, pairwise(ways[ends[-1]]))

    def trip(self, name: str) -> list[Train]:
        """The trains in a row that a trip runs as; or one of them, if that is what is named."""
        name = unquoted(name.strip(), self._trains)
        train = self.train(name)
        own = (n for n in self._names.parts if n.casefold() == name.strip().casefold())
        fitting = (parts for n in own if train in (parts := self._names.parts[n]))
        parts = next(fitting, self._names.parts[train.name])
        return parts if parts[0] is train else [train]

    def train(self, name: str, place: str = "", event: str = "", time: int = 0) -> Train:
        """Of several with the name, the one that has the event there, near the time or else now."""
        given = unquoted(name.strip(), self._trains)
        ends = self.ends(place) if place.strip() else []
        named, key = self._trains.get(given), given.casefold()
        if named and (not ends or _calls(named, ends, event)):
            return named
        trip = self._names.parts.get(given) or self._names.trips.get(key)
        if not (trains := list(dict.fromkeys(trip or self._names.numbers.get(key, [])))):
            if ends and (whole := self.whole_name(given)) != given:
                return self.train(whole, place, event, time)
            raise ValueError(self._unknown(given))
        if not ends:
            later = [own for own in trains if own.name.casefold() == key]
            trains = later or [own for own in trains if self._is_first_part(own, trains)]
        fitting = [own for own in trains if _calls(own, ends, event)]
        fitting = fitting or [own for own in trains if _calls(own, ends, "")]
        if not fitting and (named or len(trains) == 1):
            return named or trains[0]  # what is wrong with the place is said later
        if not fitting:
            problem = f'no train "{given}" goes by {" and ".join(ends)}.'
            raise ValueError(f"{problem} That name stands for {_listed(trains, [])}.")
        if named in fitting:
            return self._trains[given]
        return self._one_of(given, fitting, ends, time or self._now)

    def train_at(self, text: str, event: str = "", time: int = 0) -> tuple[Train, str]:
        """The train of "310@Palo Alto", and the text of its place, which may be empty."""
        if "@" not in text or text in self._trains:
            return self.train(text, time=time), ""
        name, _, place = text.rpartition("@")
        return self.train(name, place, event, time), place

    def train_or_spare(self, name: str) -> str:
        """The name of either. A later part stands for its train."""
        spares, name = [spare.name for spare in self._names.published.spares], self.whole_name(name)
        is_spare = name.casefold() in map(str.casefold, spares) and name not in self._trains
        if is_spare or not (self._is_train(name) or _EMPTY_RUN.fullmatch(name)):
            return _known(name, [*self._trains, *spares], "train or spare")
        return self.train(name).name

    def whole_name(self, name: str) -> str:
        """The train of a later part, which orders call "310 from Menlo Park"; or else the name."""
        given = unquoted(name.strip(), self._trains)
        if self._names.published.prices.service and not self._is_train(given):
            for found in re.finditer(" from ", given, re.IGNORECASE):
                whole, start = given[: found.start()], given[found.end() :].casefold()
                if self._is_train(whole) and start.startswith(
                    tuple(map(str.casefold, self._places))
                ):
                    return whole
        return given

    def place(self, name: str) -> str:
        """A name goes before a code."""
        if (given := unquoted(name.strip(), self._places)) in self._places:
            return given
        coded = self._names.codes.get(given.casefold())
        if not coded or any(given.casefold() == own.casefold() for own in self._places):
            return _known(given, self._places, "station")
        if coded[1:]:
            raise ValueError(f'"{given}" is the code of {" and ".join(coded)}. Name one of them.')
        return coded[0]

    def _is_first_part(self, train: Train, trains: list[Train]) -> bool:
        parts = self._names.parts[train.name]
        return not any(own in trains for own in parts[: parts.index(train)])

    def _one_of(self, name: str, trains: list[Train], ends: list[str], time: int) -> Train:
        if len(trains) == 1 or all(not self._is_first_part(own, trains) for own in trains[1:]):
            return trains[0]
        off = {train: abs(_due(train, ends) - time) for train in trains}
        nearest, second, *_ = sorted(trains, key=off.__getitem__)
        if time and off[nearest] <= NEAR and off[second] - off[nearest] >= CLEARLY_NEARER:
            self.timed[name] = nearest
            return nearest
        shown = sorted(trains, key=off.__getitem__)
        raise ValueError(f'"{name}" stands for {_listed(shown, ends)}. Name one of them.')

    def _is_train(self, name: str) -> bool:
        return name.casefold() in self._names.trips or name.casefold() in self._names.numbers

    def _unknown(self, name: str) -> str:
        published = self._names.published
        if (whole := self.whole_name(name)) != name:
            fix = f'Write "{whole}" for the whole train, or "{whole}@STATION" for one of its stops.'
            return f'"{name}" is only a part of train {whole}. {fix}'
        if published.prices.service and _EMPTY_RUN.fullmatch(name):
            fix = "Delay or pin the train that it forms; if it blocks a track, close that."
            return f'"{name}" is an empty run, which each plan decides anew. {fix}'
        if any(spare.name.casefold() == name.casefold() for spare in published.spares):
            return f'"{name}" is a spare vehicle. Name the train that it forms.'
        portions = (portion.name for portion in published.portions)
        return f'there is no train "{name}". {suggest(name, [*self._trains, *portions])}'


def _calls(train: Train, ends: list[str], event: str) -> list[Call]:
    """The train's calls at the first of the places, if it goes by all of them."""
    if not {call.place.name for call in train.calls}.issuperset(ends):
        return []
    calls = [call for call in train.calls if not ends or call.place.name == ends[0]]
    if len(ends) > 1 or event not in ("arrival", "departure"):
        return calls
    return [call for call in calls if getattr(call, f"has_{event}")]


def _due(train: Train, ends: list[str]) -> int:
    return _calls(train, ends, "")[0].end.planned


def _listed(trains: list[Train], ends: list[str], most: int = 6) -> str:
    texts = [f'"{train.name}" at {format_clock(_due(train, ends))}' for train in trains[:most]]
    return ", ".join(texts) + f" and {len(trains) - most:,} more" * (len(trains) > most)


def _known(given: str, names: Collection[str], kind: str) -> str:
    """Letter case matters only where two names differ by nothing else."""
    name = given.strip()
    alike = [name] if name in names else [n for n in names if n.casefold() == name.casefold()]
    if len(alike) != 1:
        raise ValueError(f'there is no {kind} "{name}". {suggest(name, list(names))}')
    return alike[0]


def keys_of(written: str, *known: str) -> dict[str, str]:
    keys = {}
    for key, _, value in (pair.partition("=") for pair in written.split(",")[1:]):
        name = next(
            (one for one in known if key.strip().lower() in (one, one.removesuffix("s"))), None
        )
        if name is None or name in keys:
            raise ValueError(
                f'"{key.strip()}" does not fit here. Write {" or ".join(known)}, once.'
            )
        keys[name] = value.strip()
    return keys
