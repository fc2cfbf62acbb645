"""Finding the trains and places that a flag names. A ValueError suggests what was meant."""

import re
from collections.abc import Collection, Iterator
from itertools import pairwise

from domains.rail.problem.timetable import Timetable
from domains.rail.problem.trains import Train
from recovery.text.errors import suggest


class Lookup:
    def __init__(self, published: Timetable) -> None:
        self._trains, self._line = published.named, published.line
        self._places = published.line.places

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

    def train(self, name: str) -> Train:
        return self._trains[_known(name, self._trains, "train")]

    def train_at(self, text: str) -> tuple[Train, str]:
        """The train of "310@Palo Alto", and the text of its place, which may be empty."""
        if "@" not in text or text in self._trains:
            return self.train(text), ""
        name, _, place = text.rpartition("@")
        return self.train(name), place

    def place(self, name: str) -> str:
        return _known(name, self._places, "station")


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
