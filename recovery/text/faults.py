"""Going on after a fault, so that one pass over a file finds them all."""

from collections.abc import Hashable, Iterator
from contextlib import contextmanager

from recovery.text.errors import InputError

MOST_FAULTS = 1000


class Faults:
    def __init__(self) -> None:
        self._found: dict[str, InputError] = {}
        self.lost: set[Hashable] = set()
        """The names that faulty entries would have defined. To miss one is no further fault."""
        self.explained: set[str] = set()
        """The places whose cause is on record, so that what else they give is left out."""

    def __bool__(self) -> bool:
        return bool(self._found)

    def add(self, error: InputError) -> None:
        for one in error, *error.others:
            if one.missing not in self.lost and one.where not in self.explained:
                self._found.setdefault(str(one), one)
        if len(self._found) >= MOST_FAULTS:
            self.raise_any()

    @contextmanager
    def caught(self, *defines: Hashable) -> Iterator[None]:
        """A fault ends the block, and is kept. `defines` are the names that are then lost."""
        try:
            yield
        except InputError as error:
            self.add(error)
            self.lost.update(name for name in defines if name is not None)

    def raise_any(self) -> None:
        """Raises the first, with the rest as its `others`."""
        if self._found:
            first, *others = self._found.values()
            first.others = others
            raise first from None
