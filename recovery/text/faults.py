"""Going on after a fault, so that one pass over a file finds them all."""

from collections.abc import Hashable, Iterator
from contextlib import contextmanager

from recovery.text.errors import InputError
from recovery.text.limits import MOST_FAULTS

MOST_CONSEQUENCES = 20 * MOST_FAULTS
"""How many faults that only follow from another are passed over before a pass gives up."""


class Faults:
    """The InputErrors of one pass over a file, collected to be raised together."""

    def __init__(self) -> None:
        self._found: dict[str, InputError] = {}
        self._consequences = 0
        self._lacks_names = False
        self.lost: set[Hashable] = set()
        """The names that faulty entries would have defined. To miss one is no further fault."""
        self.explained: set[str] = set()
        """The places whose cause is on record, so that what else they give is left out."""

    def __len__(self) -> int:
        return len(self._found)

    def add(self, error: InputError) -> None:
        """Collects an error. Raises all of them once there are as many as one pass lists."""
        for one in error, *error.others:
            if self._is_consequence(one) or str(one) in self._found:
                self._consequences += 1
            elif len(self._found) < MOST_FAULTS:
                self._found[str(one)] = one
        if len(self._found) == MOST_FAULTS or self._consequences > MOST_CONSEQUENCES:
            self.raise_any()

    def add_unreadable(self, error: InputError, *, defines_names: bool) -> None:
        """Collects the loss of a whole table. If that defines names, no name can be missed."""
        self.add(error)
        self._lacks_names |= defines_names

    def _is_consequence(self, error: InputError) -> bool:
        if self._lacks_names and error.missing is not None:
            return True
        return error.missing in self.lost or error.where in self.explained

    @contextmanager
    def caught(self, *defines: Hashable) -> Iterator[None]:
        """Collects an InputError that ends the block. The names in `defines` are then lost."""
        try:
            yield
        except InputError as error:
            self.add(error)
            self.lost.update(name for name in defines if name is not None)

    def raise_any(self) -> None:
        """Raises the first error that was collected, with the rest as its `others`."""
        if self._found:
            first, *others = self._found.values()
            first.others = others
            raise first from None
