"""Saying what a source is, when it is no instance for the domain that was to read it."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Protocol

from recovery.plugins.hooks import Hook, loaded
from recovery.text.errors import InputError
from recovery.text.glance import Glance, Kind, glance_at


class Reader(Protocol):
    """The part of a `Domain` that says what it reads."""

    @property
    def name(self) -> str: ...

    @property
    def reads(self) -> str: ...

    @property
    def identifier(self) -> Hook[Callable[[Glance], Kind | None]] | None: ...


def misfit(
    source: object, domains: Iterable[Reader], reader: Reader | None = None
) -> InputError | None:
    """The error that says what a source looks like.

    None if the `reader`'s own complaint says more: the source is of its kind, or is damaged.
    """
    try:
        glance = glance_at(source)
    except (InputError, OSError):
        return None
    where = str(source) if isinstance(source, Path) else "instance"
    in_turn = sorted(domains, key=lambda domain: domain is not reader)
    for domain in in_turn:
        kind = loaded(domain.identifier)(glance) if domain.identifier else None
        if kind and not kind.fix and domain is reader:
            return None
        if kind:
            fix = kind.fix or f"Give it to `recover {domain.name}`."
            return InputError(where, f"this looks like {kind.name}. {fix}")
    formats = (
        f"`recover {domain.name}` reads {domain.reads}." for domain in in_turn if domain.reads
    )
    problem = f"this looks like {glance.kind.name}. {glance.kind.fix}"
    return InputError(where, " ".join([problem, *formats]))
