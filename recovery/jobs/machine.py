"""The hardware and the software that a result came from."""

import hashlib
import platform
import re
from contextlib import suppress
from functools import cache
from importlib import metadata, util
from pathlib import Path
from typing import Any

import psutil

from recovery.finding import domains
from recovery.solving.settings import usable_cores

DISTRIBUTION = "disruption-recovery"


@cache
def this_machine() -> dict[str, Any]:
    """This machine's hardware, and the versions of recover and its libraries."""
    return {
        "host": platform.node(),
        "system": platform.platform(),
        "processor": _processor(),
        "cores": usable_cores(),
        "memory_mb": round(psutil.virtual_memory().total / 1e6),
        "versions": _versions(),
    }


@cache
def source_hash(domain: str) -> str:
    """A hash of the core, the checkers and a domain. Unlike a version, any edit changes it."""
    digest = hashlib.sha256()
    for package in ("recovery", "checkers", domains()[domain].package):
        for path in _sources(package):
            digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()


def _sources(package: str) -> list[Path]:
    """A package's code, and its JSON data such as SAPI's default models."""
    spec = util.find_spec(package)
    assert spec, "The domain was loaded from it."
    folders = map(Path, spec.submodule_search_locations or ())
    files = (path for folder in folders for path in sorted(folder.rglob("*"), key=str))
    inside = [path for path in files if path.suffix in (".py", ".json")]
    return inside or [Path(spec.origin or "")]


def _versions() -> dict[str, str]:
    versions = {"python": platform.python_version(), "recover": metadata.version(DISTRIBUTION)}
    for requirement in metadata.requires(DISTRIBUTION) or ():
        name = re.split(r"[^\w.-]", requirement)[0]
        if "extra" not in requirement or "cluster" in requirement:
            with suppress(metadata.PackageNotFoundError):
                versions[name] = metadata.version(name)
    return versions


def _processor() -> str:
    with suppress(OSError):
        if found := re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text()):
            return found[1]
    return platform.processor() or platform.machine()
