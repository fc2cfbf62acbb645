"""How people spell an airline's names: case and blanks do not count."""

import re
import unicodedata
from collections.abc import Iterable

from recovery.text.errors import suggest
from recovery.text.words import shown

CABIN_NAMES = {"F": "first", "B": "business", "E": "economy"}
LEG_SEPARATOR = re.compile(r"[+>,;|]")


class UnknownNameError(ValueError):
    """A name that the schedule lacks. The message suggests the nearest."""

    def __init__(self, what: str, name: str, known: Iterable[str]) -> None:
        self.missing = what, folded(name)
        self._what, self._name, self._known = what, name, known

    def __str__(self) -> str:
        """The message. Its suggestion is sought only now, since that is slow among many names."""
        letters = sorted(folded(self._name))
        transposed = [known for known in self._known if sorted(folded(known)) == letters]
        fix = suggest(self._name, transposed or self._known)
        return f"there is no {self._what} {shown(self._name)}. {fix}"


def folded(text: str) -> str:
    """A name without its case and blanks, so that `af 1234` is `AF1234`."""
    return "".join(unicodedata.normalize("NFKC", text).split()).casefold()
