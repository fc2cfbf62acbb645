"""A place in the file that is being resolved, from which errors are raised."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple, TypeVar

from recovery.text.document import Document
from recovery.text.errors import InputError, suggest

Named = TypeVar("Named")


class Spot(NamedTuple):
    """A place in a document, from which errors are raised. `spot / key` is a place within it."""

    document: Document
    place: tuple[str | int, ...] = ()

    def __truediv__(self, step: str | int) -> "Spot":
        return Spot(self.document, (*self.place, step))

    def error(self, problem: str, missing: object = None) -> InputError:
        return InputError(self.document.where(self.place), problem, missing=missing)

    def look_up(self, name: str, known: Mapping[str, Named], missing: str) -> Named:
        """What a name stands for, or an error that starts with `missing`: "there is no station"."""
        if name not in known:
            raise self.error(f'{missing} "{name}". {suggest(name, known)}', name)
        return known[name]

    def look_up_all(
        self, names: Iterable[str] | None, known: Mapping[str, Named], missing: str
    ) -> list[Named]:
        """What each name stands for. With no list at all, everything that is known."""
        if names is None:
            return list(known.values())
        found = {name: (self / n).look_up(name, known, missing) for n, name in enumerate(names)}
        return list(found.values())

    def define(self, name: str, value: Named, known: dict[str, Named]) -> None:
        """Adds a name to `known`. Raises InputError if it is there already."""
        if name in known:
            raise self.error(f'the name "{name}" is used twice. Give each its own.')
        known[name] = value
