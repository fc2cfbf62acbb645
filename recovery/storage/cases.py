"""All that makes an instance again, with none of the user's files at hand."""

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
from recovery.plugins import Domain, Incidents, Instance, PlanData, Source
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
    """The flags that name no file."""
    bundles: Mapping[str, Sequence[FileBundle]] = field(default_factory=dict)
    """The files of the other flags."""
    start: PlanData | None = None
    """The plan whose situation the flags add to. If they give the present, it was issued."""
    objective: str | None = None

    @contextmanager
    def applied_to(self, network: Instance, judged: Source | None = None) -> Iterator[Instance]:
        """The network in the case's situation, or in that which a plan to be `judged` records."""
        with self.as_flags(network.domain) as flags:
            instance = network.with_objective(self.objective)
            if judged is None or self.start is not None:
                instance, flags = instance.amended(flags, self.start), {}
            yield instance if judged is None else instance.as_recorded(judged, flags)

    @contextmanager
    def as_flags(self, domain: Domain[Any, Any]) -> Iterator[Incidents]:
        """All the flags, within the block. The only files that they name are the case's own."""
        takes_files = domain.file_flags
        for name in set(self.flags).intersection(takes_files):
            raise InputError(f"--{name}", "it takes a file's content, and not a path. Upload it.")
        for name in set(self.bundles).difference(takes_files):
            raise InputError(f"--{name}", "it takes no file. Give its text among the incidents.")
        with ExitStack() as folders:
            paths = {
                name: [str(folders.enter_context(unpacked(bundle))) for bundle in bundles]
                for name, bundles in self.bundles.items()
            }
            yield {**self.flags, **paths}

    def as_far_as_readable(self, network: Instance) -> tuple["Case", list[str]]:
        """The case less the flags that an earlier release took and this one refuses, and notes."""
        flags, notes = {name: list[str]() for name in self.flags}, []
        for name, text in [(flag, own) for flag in self.flags for own in self.flags[flag]]:
            try:
                with replace(self, flags={name: [text]}, bundles={}, start=None).applied_to(
                    network
                ):
                    flags[name].append(text)
            except InputError as error:
                notes.append(f"The run was made with a flag that is left out here. {error}")
        return replace(self, flags={name: own for name, own in flags.items() if own}), notes


def bundle_of_data(name: str, data: Mapping[str, Any]) -> FileBundle:
    """What the Python API takes in place of a path: a JSON file's data, or a folder's texts."""
    if data and all(isinstance(text, str) for text in data.values()):
        texts = {f"{name}/{file}": text for file, text in data.items()}
    else:
        name = f"{name.removesuffix('.json')}.json"
        texts = {name: json.dumps(data, indent=1)}
    return FileBundle(name, {file: text.encode(errors="replace") for file, text in texts.items()})


def read_bundle(bundle: FileBundle) -> Instance:
    with unpacked(bundle) as path:
        return read_instance(path)


@contextmanager
def unpacked(bundle: FileBundle) -> Iterator[Path]:
    """The bundle's path in a folder that lasts as long as the block. Errors name no folder."""
    for name in bundle.name, *bundle.files:
        require_plain_name(name)
    try:
        scratch = tempfile.TemporaryDirectory(prefix=_PREFIX)
    except OSError:
        problem = "there is no temporary folder to unpack it in. Name a writable one in TMPDIR."
        raise NoScratchSpace(bundle.name, problem) from None
    with scratch as folder, decoding(bundle.encoding, bundle.code_page):
        try:
            yield _written(bundle, Path(folder))
        except InputError as error:
            for fault in error, *error.others:
                fault.where, fault.problem = map(without_folders, (fault.where, fault.problem))
            raise


def require_plain_name(name: str) -> None:
    """Raises InputError unless a file's name stays inside whichever folder it is put in."""
    if _ODD_IN_A_NAME.search(name) or {"", ".", ".."}.intersection(name.split("/")):
        fix = 'Use one such as "calls.csv" or "monday/calls.csv".'
        raise InputError(ascii(name), f"a file cannot have this name. {fix}")


def without_folders(text: str) -> str:
    """Where kept files were unpacked means nothing to the user."""
    start = re.escape(str(Path(tempfile.gettempdir(), _PREFIX)))
    return re.sub(start + r"\w+[/\\]?", "", text)


def _written(bundle: FileBundle, folder: Path) -> Path:
    try:
        return bundle.unpack(folder)
    except (OSError, UnicodeError) as error:
        cause = getattr(error, "strerror", "a name is not text")
        raise InputError(bundle.name, f"cannot be unpacked ({cause}). Check the names.") from None
