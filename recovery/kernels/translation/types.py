"""The types that a kernel works with. Each is held in a few of LLVM's values, its *words*."""

from dataclasses import dataclass
from enum import Enum
from functools import cache
from typing import Any, NamedTuple

import numpy as np

WORD_BYTES = 8


class Unsupported(Exception):
    """Python that a kernel may not use. The translator adds the file and the line."""


class Number(Enum):
    """A number in a variable. Only arrays and records hold narrower ones."""

    BOOL = "bool"
    INT = "int64"
    UINT = "uint64"
    FLOAT = "float64"

    @property
    def word(self) -> str:
        return "i1" if self is BOOL else "double" if self is FLOAT else "i64"

    def __str__(self) -> str:
        return self.value


BOOL, INT, UINT, FLOAT = Number


@dataclass(frozen=True)
class Array:
    """A C-contiguous array: its address, and then its shape."""

    dtype: np.dtype[Any]
    dimensions: int

    def __str__(self) -> str:
        return f"{self.dimensions}-d array of {'records' if self.dtype.names else self.dtype}"


@dataclass(frozen=True)
class Record:
    """The address of one row of an array with named fields."""

    dtype: np.dtype[Any]

    def __str__(self) -> str:
        return f"record of {', '.join(self.dtype.names or ())}"


@dataclass(frozen=True)
class Tuple:
    """A tuple that a kernel has made: the words of its items, one after another."""

    items: tuple["Type", ...]

    def __str__(self) -> str:
        return f"tuple of {len(self.items)}" if self.items else "None"


@dataclass(frozen=True)
class Bundle:
    """A tuple from Python: the address of its items' words, which nothing changes."""

    items: tuple["Type", ...]
    names: tuple[str, ...]

    def __str__(self) -> str:
        return f"tuple of {', '.join(self.names) or len(self.items)}"


@dataclass(frozen=True)
class Range:
    """Its start, its step and its length."""

    def __str__(self) -> str:
        return "range"


Type = Number | Array | Record | Range | Tuple | Bundle


class Value(NamedTuple):
    type: Type
    words: tuple[str, ...]
    """Each is a register or a constant, as LLVM writes it."""

    @property
    def word(self) -> str:
        return self.words[0]


def words_of(kind: Type) -> tuple[str, ...]:
    """LLVM's type for each word."""
    match kind:
        case Number():
            return (kind.word,)
        case Array():
            return ("ptr", *["i64"] * kind.dimensions)
        case Range():
            return "i64", "i64", "i64"
        case Tuple():
            return tuple(word for item in kind.items for word in words_of(item))
    return ("ptr",)


def bundled_bytes(kind: Type) -> int:
    """The room that an item takes in a bundle. One bundle lies whole within another."""
    if isinstance(kind, Bundle):
        return sum(map(bundled_bytes, kind.items))
    return WORD_BYTES * len(words_of(kind))


def number_of(dtype: np.dtype[Any]) -> Number:
    """The type that a stored number has once it is read."""
    if dtype.kind not in "biuf" or dtype.name in ("float16", "float128") or not dtype.isnative:
        raise Unsupported(f"A kernel cannot read {dtype}.")
    return UINT if dtype == np.uint64 else {"b": BOOL, "f": FLOAT}.get(dtype.kind, INT)


def common_type(one: Type, other: Type) -> Type:
    """The narrowest type that holds both."""
    if one == other:
        return one
    if isinstance(one, Number) and isinstance(other, Number):
        if {one, other} == {INT, UINT}:
            raise Unsupported("int64 and uint64 do not mix. Convert one of them.")
        return max(one, other, key=list(Number).index)
    if isinstance(one, Tuple) and isinstance(other, Tuple) and len(one.items) == len(other.items):
        return Tuple(tuple(map(common_type, one.items, other.items)))
    raise Unsupported(f"One value cannot be both {one} and {other}.")


def tuple_of(items: list[Value]) -> Value:
    words = tuple(word for item in items for word in item.words)
    return Value(Tuple(tuple(item.type for item in items)), words)


def constant(given: object) -> Value:
    """A Python number, a tuple of them, or None."""
    match given:
        case bool() | np.bool_():
            return Value(BOOL, ("true" if given else "false",))
        case int() | np.integer() if -(2**63) <= (number := int(given)) < 2**64:
            is_unsigned = number >= 2**63 or isinstance(given, np.uint64)
            return Value(UINT if is_unsigned else INT, (str(number),))
        case float() | np.floating():
            return Value(FLOAT, (f"0x{np.float64(given).view(np.uint64):016X}",))
        case tuple() | None:
            return tuple_of([constant(item) for item in given or ()])
    raise Unsupported(f"A constant must be a number or a tuple, and {given!r:.40} is not.")


@cache
def spelling(kind: Type) -> str:
    """A text that is equal only for equal types, also in another process."""
    if isinstance(kind, Tuple | Bundle):
        names = kind.names if isinstance(kind, Bundle) else None
        return f"({names} {' '.join(map(spelling, kind.items))})"
    return repr(kind)
