"""Naming a domain's functions without importing them, since every command loads every domain."""

from collections.abc import Callable
from importlib import import_module
from importlib.util import find_spec
from pkgutil import resolve_name
from typing import Any, TypeAlias, TypeVar, cast

Function = TypeVar("Function")
Hook: TypeAlias = Function | str
"""A function, perhaps a `Late` one, or its name as "module:function"."""


class Late:
    """Stands for a package. What is named through it is imported only when it is used.

    A type checker is shown the real package, and so checks each name and signature:

        if TYPE_CHECKING:
            import quay.ships
        else:
            quay = Late("quay")

        reader = quay.ships.read
    """

    def __init__(self, name: str) -> None:
        self.__name = name

    def __getattr__(self, member: str) -> "Late":
        if member.startswith("_"):  # as `copy` and `pickle` ask for
            raise AttributeError(member)
        return Late(f"{self}.{member}")

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        return resolve_name(str(self))(*args, **kwargs)

    def __repr__(self) -> str:
        return self.__name


def loaded(hook: Hook[Function]) -> Function:
    """The function that a hook names. Its module is imported now."""
    return cast(Function, resolve_name(str(hook))) if isinstance(hook, str | Late) else hook


def late_names(package: str, module: str) -> tuple[Callable[[str], Any], Callable[[], list[str]]]:
    """A package's `__getattr__` and `__dir__`, by which it has the names of one of its modules.

    That module is imported only when one of the names in its `__all__` may be meant.
    """

    def names() -> list[str]:
        return list(import_module(f"{package}.{module}").__all__)

    def member(name: str) -> Any:
        if name == "__all__":
            return names()
        if name.startswith("_") or find_spec(f"{package}.{name}") or name not in names():
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        return getattr(import_module(f"{package}.{module}"), name)

    return member, names
