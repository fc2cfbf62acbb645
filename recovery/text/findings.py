"""The faults of an instance, less those that only follow from another."""

from recovery.text.errors import InputError
from recovery.text.faults import Faults


class Findings(Faults):
    def __init__(self) -> None:
        super().__init__()
        self._lacks_names = False

    def _is_consequence(self, error: InputError) -> bool:
        return (self._lacks_names and error.missing is not None) or super()._is_consequence(error)

    def add_unreadable(self, error: InputError, *, defines_names: bool) -> None:
        """A whole table is lost. If it defines names, nobody can tell which are unknown."""
        self.add(error)
        self._lacks_names |= defines_names
