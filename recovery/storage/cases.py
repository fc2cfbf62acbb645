"""All that makes an instance again, with none of the user's files at hand."""

import copy
import json
import os
import re
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from recovery.finding import read_instance
from recovery.jobs.bundle import FileBundle
from recovery.plugins import Incidents, Instance, PlanData
from recovery.text.encodings import decoding
from recovery.text.errors import InputError

_PREFIX = "recover-kept-"
_ODD_IN_A_NAME = re.compile(
    r"[\x00-\x1f\\\ud800-\udbff]" if os.name == "posix" else r"[\x00-\x1f\\:]"
)


class NoScratchSpace(InputError):
    """No temporary folder can be made, as on a machine whose disks are all read-only."""


@dataclass(frozen=True)
class Case:
    """A network, and what has happened on it."""

    network: str
    flags: Incidents = field(default_factory=dict)
    """Those that name no file."""
    parcels: Mapping[str, Sequence[FileBundle]] = field(default_factory=dict)
    """The files of the others."""
    issued: PlanData | None = None
    objective: str | None = None

    @contextmanager
    def applied_to(self, network: Instance) -> Iterator[Instance]:
        """`network` stays as it is. The only files that flags get to name are the case's own."""
        takes_files = network.domain.file_flags
        for name in set(self.flags).intersection(takes_files):
            raise InputError(f"--{name}", "it takes a file's content, and not a path. Upload it.")
        for name in set(self.parcels).difference(takes_files):
            raise InputError(f"--{name}", "it takes no file. Give its text among the incidents.")
        instance = copy.copy(network)
        instance.choose_objective(self.objective)
        with ExitStack() as folders:
            paths = {
                name: [str(folders.enter_context(unpacked(parcel))) for parcel in parcels]
                for name, parcels in self.parcels.items()
            }
            instance = instance.amended({**self.flags, **paths}, self.issued)
            instance.notes = list(map(without_folders, instance.notes))
            yield instance

    def as_far_as_readable(self, network: Instance) -> tuple["Case", list[str]]:
        """The case less the flags that an earlier release took and this one refuses, and notes."""
        flags, notes = {name: list[str]() for name in self.flags}, []
        for name, text in [(flag, own) for flag in self.flags for own in self.flags[flag]]:
            try:
                with replace(self, flags={name: [text]}, parcels={}, issued=None).applied_to(
                    network
                ):
                    flags[name].append(text)
            except InputError as error:
                notes.append(f"The run was made with a flag that is left out here. {error}")
        return replace(self, flags={name: own for name, own in flags.items() if own}), notes


def parcel_of_data(name: str, data: Mapping[str, Any]) -> FileBundle:
    """What the Python API takes in place of a path: a JSON file's data, or a folder's texts."""
    if data and all(isinstance(text, str) for text in data.values()):
        texts = {f"{name}/{file}": text for file, text in data.items()}
    else:
        name = f"{name.removesuffix('.json')}.json"
        texts = {name: json.dumps(data, indent=1)}
    return FileBundle(name, {file: text.encode(errors="replace") for file, text in texts.items()})


def read_parcel(parcel: FileBundle) -> Instance:
    with unpacked(parcel) as path:
        return read_instance(path)


@contextmanager
def unpacked(parcel: FileBundle) -> Iterator[Path]:
    """In a folder that lasts as long as the block. Errors call each file by its own name."""
    for name in parcel.name, *parcel.files:
        require_plain_name(name)
    try:
        scratch = tempfile.TemporaryDirectory(prefix=_PREFIX)
    except OSError:
        problem = "there is no temporary folder to unpack it in. Name a writable one in TMPDIR."
        raise NoScratchSpace(parcel.name, problem) from None
    with scratch as folder, decoding(parcel.encoding, parcel.code_page):
        try:
            yield _written(parcel, Path(folder))
        except InputError as error:
            for fault in error, *error.others:
                fault.where, fault.problem = map(without_folders, (fault.where, fault.problem))
            raise


def require_plain_name(name: str) -> None:
    """One that stays inside whichever folder it is put in."""
    if _ODD_IN_A_NAME.search(name) or {"", ".", ".."}.intersection(name.split("/")):
        fix = 'Use one such as "calls.csv" or "monday/calls.csv".'
        raise InputError(ascii(name), f"a file cannot have this name. {fix}")


def without_folders(text: str) -> str:
    """Where kept files were unpacked means nothing to the user."""
    start = re.escape(str(Path(tempfile.gettempdir(), _PREFIX)))
    return re.sub(start + r"\w+[/\\]?", "", text)


def _written(parcel: FileBundle, folder: Path) -> Path:
    try:
        return parcel.unpack(folder)
    except (OSError, UnicodeError) as error:
        cause = getattr(error, "strerror", "a name is not text")
        raise InputError(parcel.name, f"cannot be unpacked ({cause}). Check the names.") from None
