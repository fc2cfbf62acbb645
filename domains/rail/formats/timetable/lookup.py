"""Finding the trains and places that a flag names. A ValueError suggests what was meant."""

import re
from collections.abc import Iterable, Iterator
from itertools import pairwise

from domains.rail.formats.timetable.editing import Editor, Entry
from recovery.text.errors import suggest


class Cancelled(ValueError):
    """The train has left the timetable."""


class Lookup:
    def __init__(self, editor: Editor) -> None:
        self._data = data = editor.data
        self._cancelled = editor.cancelled
        places = [*data["stations"], *(data.get("junctions") or ())]
        self._places = [str(place["name"]) for place in places]

    def ends(self, text: str) -> list[str]:
        """A name may itself end in a point."""
        parts = (
            [text] if text.strip() in self._places else re.split(r"\.\.(?!\.)", text, maxsplit=1)
        )
        return list(map(self.place, parts))

    def sections(self, ends: list[str]) -> Iterator[list[str]]:
        """Those of the way with the fewest."""
        onward: dict[str, list[str]] = {}
        for section in self._data["sections"]:
            start, end = str(section["from"]), str(section["to"])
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

    def train(self, name: str) -> Entry:
        trains: dict[str, Entry] = {str(train["name"]): train for train in self._data["trains"]}
        name = _known(name, [*trains, *self._cancelled], "train")
        if source := self._cancelled.get(name):
            raise Cancelled(f"{source} takes {name} out of the timetable. Drop the pin.")
        return trains[name]

    def train_at(self, text: str) -> tuple[Entry, str]:
        """The train of "310@Palo Alto", and the text of its place, which may be empty."""
        if "@" not in text or any(str(train["name"]) == text for train in self._data["trains"]):
            return self.train(text), ""
        name, _, place = text.rpartition("@")
        return self.train(name), place

    def place(self, name: str) -> str:
        return _known(name, self._places, "station")


def _known(given: str, names: Iterable[str], kind: str) -> str:
    """Letter case matters only where two names differ by nothing else."""
    name, listed = given.strip(), list(names)
    alike = [name] if name in listed else [n for n in listed if n.casefold() == name.casefold()]
    if len(alike) != 1:
        raise ValueError(f'there is no {kind} "{name}". {suggest(name, listed)}')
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
