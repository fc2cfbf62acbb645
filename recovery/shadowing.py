"""Our packages beside `recovery` have common names, so a user's own files may hide them.

`import recovery` loads this module, which must therefore stay quick to import.
"""

import os
import sys
from importlib.util import find_spec

HOME = os.path.dirname(os.path.dirname(os.path.realpath(__file__)))
NEEDED = "domains", "checkers"
"""The examples in `instances` are found by their path, so that name is free."""


def require_unhidden() -> None:
    """Raises ImportError if another file is found under one of our packages' names."""
    for name in NEEDED:
        if other := _hiding(name):
            problem = f'{other} hides the package "{name}" of disruption-recovery.'
            raise ImportError(f'{problem} Rename it, for example to "my_{name}".', name=name)


def unhide() -> None:
    """For the command, which wants no such file: its folder goes to the end of the search path."""
    for _ in sys.path:
        if not (others := list(filter(None, map(_hiding, NEEDED)))):
            return
        folders = {os.path.realpath(os.path.dirname(other)) for other in others}
        sys.path.sort(key=lambda entry: os.path.realpath(entry) in folders)


def is_command() -> bool:
    """Whether this process is `recover`, or `python -m` that has yet to find its module."""
    return os.path.basename(sys.argv[0]) in ("recover", "-m")


def _hiding(name: str) -> str | None:
    """The file or the package that `import name` would find, unless it is ours."""
    spec = find_spec(name)
    if not spec or not spec.origin:
        return None
    found = spec.origin.removesuffix(f"{os.sep}__init__.py")
    ours = os.path.join(HOME, name)
    return None if os.path.realpath(found) == ours or not os.path.isdir(ours) else found
