"""Making an instance from published data: what a domain declares, and what it gives back."""

import os
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from recovery.plugins.hooks import Hook


@dataclass(frozen=True, kw_only=True)
class Imported(ABC):
    """An instance that was made from published data, and what was assumed to make it."""

    name: str
    """The name of the instance's file or folder, if the user gives none."""
    data: Mapping[str, Any] = field(repr=False)
    """What that file or folder holds."""
    counts: Mapping[str, int]
    notes: Sequence[str] = field(repr=False)
    guesses: Sequence[str] = field(default=(), repr=False)
    """What the source does not say, and most affects a plan."""
    assumptions: bytes | None = field(default=None, repr=False)
    """A CSV table that the user may correct and pass back, if the importer takes one."""

    @abstractmethod
    def files(self, path: Path) -> Mapping[Path, bytes]:
        """The instance alone, as the file or the folder at `path`."""

    @abstractmethod
    def write(self, path: str | os.PathLike[str] | None = None) -> list[Path]:
        """Writes the instance and what was assumed, and returns the paths.

        What the user has changed since an earlier import is never replaced.
        """


@dataclass(frozen=True, kw_only=True)
class Importer:
    """One kind of published data."""

    title: str
    """The words that complete "this is", such as "a GTFS feed"."""
    recognises: Hook[Callable[[Path], bool]]
    function: Hook[Callable[..., Imported]]
    """Takes the data's path, and as keywords any of the `fields` and the `tables`."""
    fields: Mapping[str, str]
    """What a form asks for as text, and the label of each."""
    tables: Mapping[str, str] = field(default_factory=dict)
    """Likewise, the further files that it takes."""
    assumptions: str | None = None
    """The one among the `tables` that takes back `Imported.assumptions`."""
