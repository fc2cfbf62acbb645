"""Files that only make sense together, such as a plan's: all are old, all are new, or one says not.

Several files cannot be replaced in one step. So each first gives way to a placeholder, and only
then do the new ones arrive, the first file last. Old and new never lie side by side, and until all
are new, the first is a placeholder that no program takes for a plan. Nothing is sealed, so a person
may still edit a table.
"""

import os
import time
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from recovery.text.errors import InputError
from recovery.text.writing import PendingFiles, write_files

DAMAGED = "this plan is damaged: the run that wrote it was cut short, or is still writing."
PLACEHOLDER = f"recover: {DAMAGED}\n"
LONGEST_WAIT_SECONDS = 30
"""How long to wait for another writer, which needs the folder only while it renames."""


def write_together(files: Mapping[Path, bytes], *, as_given: bool = False) -> None:
    """Writes files so that old and new never lie side by side.

    Of each plan, the file that every reader needs must come first. `as_given` is as in
    `write_files`.
    """
    if len(files) < 2:
        write_files(files, as_given=as_given)
        return
    with PendingFiles() as pending, ExitStack() as locks:
        placeholders = [pending.add(path, PLACEHOLDER.encode(), as_given=True) for path in files]
        contents = [pending.add(*file, as_given=as_given) for file in files.items()]
        for folder in sorted({draft.target.parent for draft in contents}):
            locks.enter_context(_sole_writer(folder))
        for draft in *placeholders, *reversed(contents):
            draft.put_in_place()


@contextmanager
def reading_whole(plan: object, first_file: str = "") -> Iterator[None]:
    """Refuses a plan that is damaged, or that is replaced while the block reads it.

    `plan` is its first file. Or it is a folder, or a folder's texts, which has that `first_file`.
    """
    if not isinstance(plan, Path):
        if isinstance(plan, Mapping) and plan.get(first_file) == PLACEHOLDER:
            raise _damaged("plan")
        yield
        return
    before = _version(first := plan / first_file)
    if is_placeholder(first):
        raise _damaged(str(plan))
    try:
        yield
    finally:
        if _version(first) != before:
            raise InputError(str(plan), "this plan was replaced while it was read. Try again.")


def is_placeholder(path: Path) -> bool:
    with suppress(OSError, ValueError):  # the plan's reader says what is wrong
        return path.stat().st_size == len(PLACEHOLDER) and path.read_bytes() == PLACEHOLDER.encode()
    return False


def _damaged(where: str) -> InputError:
    return InputError(where, f"{DAMAGED} Make it again, or name another.")


def _version(path: Path) -> tuple[int, int] | None:
    """A value that changes when a file is replaced. None for a pipe."""
    with suppress(OSError, ValueError):
        if path.is_file():
            return (status := path.stat()).st_ino, status.st_mtime_ns
    return None


@contextmanager
def _sole_writer(folder: Path) -> Iterator[None]:
    """Locks the folder itself, which leaves no file behind. Not every file system can."""
    with ExitStack() as handles:
        with suppress(OSError, ImportError):
            handles.callback(os.close, handle := os.open(folder, os.O_RDONLY))
            deadline = time.monotonic() + LONGEST_WAIT_SECONDS
            while not _takes_lock(handle):
                if time.monotonic() > deadline:
                    problem = "another program keeps this folder locked. Name another output."
                    raise InputError(str(folder), problem)
                time.sleep(0.01)
        yield


def _takes_lock(handle: int) -> bool:
    import fcntl

    try:
        fcntl.flock(handle, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    return True
