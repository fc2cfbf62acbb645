"""The functions of Python, math and numpy that a kernel may call, and what it may loop over."""

import ast
import math
from collections.abc import Callable
from functools import partial, reduce
from typing import Any, NamedTuple

import numpy as np

from recovery.kernels.translation.arithmetic import (
    binary,
    choose,
    compare,
    convert,
    integer,
    unary,
)
from recovery.kernels.translation.code import Code
from recovery.kernels.translation.memory import cell_of, items, load, picked, row
from recovery.kernels.translation.types import (
    BOOL,
    FLOAT,
    INT,
    UINT,
    Array,
    Range,
    Value,
    constant,
    tuple_of,
)


class Series(NamedTuple):
    """What a `for` goes through."""

    length: str
    item: Callable[[str], Value]
    """Adds the code that gives an item, by its number."""


def series_of(code: Code, whole: Value) -> Series:
    if isinstance(whole.type, Array):
        return Series(whole.words[1], lambda number: load(code, row(code, cell_of(whole), number)))
    if isinstance(whole.type, Range):
        return Series(whole.words[2], partial(_within_range, code, whole))
    options = items(code, whole)
    return Series(str(len(options)), partial(picked, code, options))


def _range(code: Code, first: Value, stop: Value | None = None, step: Value | None = None) -> Value:
    start = integer(code, first) if stop else "0"
    back = Value(INT, (code.compute(f"sub i64 {start}, {integer(code, stop or first)}"),))
    stride = Value(INT, (integer(code, step) if step else "1",))
    steps = unary(code, ast.USub(), binary(code, ast.FloorDiv(), back, stride) if step else back)
    return Value(Range(), (start, stride.word, code.call("llvm.smax.i64", "i64", steps.word, "0")))


def _within_range(code: Code, whole: Value, number: str) -> Value:
    start, step, _ = whole.words
    distance = code.compute(f"mul nsw i64 {number}, {step}")
    return Value(INT, (code.compute(f"add nsw i64 {start}, {distance}"),))


def _enumerated(_code: Code, series: Series) -> Series:
    return series._replace(item=lambda n: tuple_of([Value(INT, (n,)), series.item(n)]))


def _zipped(code: Code, *parts: Series) -> Series:
    length = reduce(partial(code.call, "llvm.smin.i64", "i64"), (part.length for part in parts))
    return Series(length, lambda number: tuple_of([part.item(number) for part in parts]))


def _reversed(code: Code, series: Series) -> Series:
    last = code.compute(f"sub i64 {series.length}, 1")
    return series._replace(item=lambda n: series.item(code.compute(f"sub nsw i64 {last}, {n}")))


def _length(code: Code, whole: Value) -> Value:
    return Value(INT, (series_of(code, whole).length,))


def _extreme(beats: ast.cmpop, code: Code, first: Value, second: Value, *others: Value) -> Value:
    for rival in second, *others:
        first = choose(code, compare(code, beats, rival, first).word, rival, first)
    return first


def _absolute(code: Code, value: Value) -> Value:
    if value.type is FLOAT:
        return _real("fabs", code, value)
    is_negative = compare(code, ast.Lt(), value, constant(False))
    return choose(code, is_negative.word, unary(code, ast.USub(), value), value)


def _real(name: str, code: Code, value: Value) -> Value:
    """The C library's function, which is also behind Python's."""
    return Value(FLOAT, (code.call(name, "double", convert(code, value, FLOAT).word),))


def _rounded(name: str, code: Code, value: Value) -> Value:
    return convert(code, _real(name, code, value) if value.type is FLOAT else value, INT)


FUNCTIONS: dict[Any, Callable[..., Value]] = {
    len: _length,
    range: _range,
    min: partial(_extreme, ast.Lt()),
    max: partial(_extreme, ast.Gt()),
    abs: _absolute,
    bool: partial(convert, target=BOOL),
    int: partial(convert, target=INT),
    float: partial(convert, target=FLOAT),
    np.int64: partial(convert, target=INT),
    np.uint64: partial(convert, target=UINT),
    math.floor: partial(_rounded, "floor"),
    math.ceil: partial(_rounded, "ceil"),
    **{vars(math)[name]: partial(_real, name) for name in ("exp", "log", "log1p", "sqrt")},
}
"""Each takes the code and the values of the arguments."""
OVER_SERIES: dict[Any, Callable[..., Series]] = {
    enumerate: _enumerated,
    zip: _zipped,
    reversed: _reversed,
}
"""Each takes the code and other series."""
