"""Naming a domain's functions without importing them, since every command loads every domain."""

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
