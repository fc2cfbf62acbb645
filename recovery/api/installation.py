"""What is installed: the domains' methods and examples, and their compiled searches."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from recovery.api.sources import PathLike
from recovery.finding import domain_named, domains
from recovery.plugins import Method
from recovery.plugins.hooks import loaded
from recovery.solving.clock import Clock
from recovery.solving.deadline import in_time
from recovery.text.errors import InputError
from recovery.text.writing import write_new_files


def methods() -> dict[str, Sequence[Method]]:
    """By domain, the methods. Each has a `name`, a `summary`, `formats` and `parameters`."""
    return {name: domain.methods for name, domain in domains().items()}


def examples(folder: PathLike) -> list[Path]:
    """Copies the shipped examples, which are generated data, and returns the path of each."""
    shipped = [own for domain in domains().values() for own in _members(domain.example_folder)]
    write_new_files(dict(file for example in shipped for file in _files(example, Path(folder))))
    return [Path(folder, example.name) for example in shipped]


def compile_kernels(*names: str) -> Path:
    """Compiles the searches of some domains, or of all. Returns the folder that keeps them."""
    from recovery.kernels import cache
    from recovery.kernels.environment import IS_PLAIN_PYTHON

    chosen = [domain_named(name, "compile") for name in names or domains()]
    if IS_PLAIN_PYTHON:
        raise InputError("compile", "compiling is turned off. Unset NUMBA_DISABLE_JIT.")
    for domain in chosen:
        if domain.rehearsal:
            # On the main thread, Ctrl-C would end only one of its solves.
            in_time(Clock(), loaded(domain.rehearsal))
        if cache.failed_saves:
            cause = f"the kernels cannot be kept here: {cache.failed_saves[0].strerror}."
            fix = "Set NUMBA_CACHE_DIR to a folder that may be written to."
            raise InputError(str(cache.cache_folder()), f"{cause} {fix}")
    return cache.cache_folder()


def _members(folder: Path) -> list[Path]:
    return sorted(member for member in folder.iterdir() if not member.name.startswith("_"))


def _files(example: Path, folder: Path) -> Iterator[tuple[Path, bytes]]:
    if example.is_file():
        yield folder / example.name, example.read_bytes()
    else:
        for member in _members(example):
            yield from _files(member, folder / example.name)
