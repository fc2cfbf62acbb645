"""Reading and writing arrays, records and tuples."""

from functools import reduce
from typing import Any, NamedTuple

import numpy as np

from recovery.kernels.environment import CHECKS_BOUNDS
from recovery.kernels.translation.arithmetic import convert, integer
from recovery.kernels.translation.code import Code
from recovery.kernels.translation.types import (
    BOOL,
    FLOAT,
    WORD_BYTES,
    Array,
    Bundle,
    Number,
    Record,
    Tuple,
    Type,
    Unsupported,
    Value,
    bundled_bytes,
    common_type,
    number_of,
    tuple_of,
    words_of,
)

_DECLARE_MOVE = "declare void @llvm.memmove.p0.p0.i64(ptr, ptr, i64, i1)"


class Cell(NamedTuple):
    """Where an element or a field lies. With a shape, it is a whole array."""

    address: str
    dtype: np.dtype[Any]
    shape: tuple[str, ...] = ()


def load(code: Code, cell: Cell) -> Value:
    """A number is read now. A record or an array is a view, as in numpy."""
    address, dtype, shape = cell
    if shape:
        return Value(Array(dtype, len(shape)), (address, *shape))
    if dtype.names:
        return Value(Record(dtype), (address,))
    kind, stored = number_of(dtype), _stored_word(dtype)
    word = code.compute(f"load {stored}, ptr {address}, align 1")
    if kind is BOOL:
        word = code.compute(f"icmp ne i8 {word}, 0")
    elif stored != kind.word:
        widen = {"f": "fpext", "i": "sext", "u": "zext"}[dtype.kind]
        word = code.compute(f"{widen} {stored} {word} to {kind.word}")
    return Value(kind, (word,))


def store(code: Code, cell: Cell, value: Value) -> None:
    address, dtype, shape = cell
    if shape:
        _fill(code, cell, value)
    elif dtype.names:
        if value.type != Record(dtype):
            raise Unsupported(f"This takes a {Record(dtype)}, and not {value.type}.")
        code.declarations[_DECLARE_MOVE] = None
        arguments = f"ptr {address}, ptr {value.word}, i64 {dtype.itemsize}, i1 false"
        code.do(f"call void @llvm.memmove.p0.p0.i64({arguments})")
    else:
        kind, stored = number_of(dtype), _stored_word(dtype)
        word = convert(code, value, kind).word
        if stored != kind.word:
            resize = {BOOL: "zext", FLOAT: "fptrunc"}.get(kind, "trunc")
            word = code.compute(f"{resize} {kind.word} {word} to {stored}")
        code.do(f"store {stored} {word}, ptr {address}, align 1")


def field(code: Code, record: Value, name: str) -> Cell:
    fields = record.type.dtype.fields if isinstance(record.type, Record) else None
    if not (fields and name in fields):
        raise Unsupported(f'There is no field "{name}" in {record.type}.')
    dtype, offset = fields[name][:2]
    return Cell(_offset(code, record.word, offset), dtype.base, tuple(map(str, dtype.shape)))


def cell_of(array: Value) -> Cell:
    if not isinstance(array.type, Array):
        raise Unsupported(f"An array is needed here, and this is {array.type}.")
    return Cell(array.word, array.type.dtype, array.words[1:])


def element(code: Code, array: Cell, index: Value) -> Cell:
    """Only a negative constant counts from the end. Testing every index would slow the search."""
    if not array.shape:
        raise Unsupported("There are more indexes than the array has dimensions.")
    if (number := integer(code, index)).startswith("-"):
        number = _from_end(code, number, array.shape[0])
    return row(code, array, _checked(code, number, array.shape[0]))


def row(code: Code, array: Cell, number: str) -> Cell:
    """An element or a row, by a number that is known to be in the array."""
    address, dtype, (_, *shape) = array
    for length in shape:
        number = code.compute(f"mul nsw i64 {number}, {length}")
    step = f"getelementptr inbounds [{dtype.itemsize} x i8], ptr {address}, i64 {number}"
    return Cell(code.compute(step), dtype, tuple(shape))


def sliced(code: Code, array: Cell, start: Value | None, stop: Value | None) -> Cell:
    if not array.shape:
        raise Unsupported("There are more indexes than the array has dimensions.")
    length, *shape = array.shape

    def within(bound: Value, least: str) -> str:
        word = code.call(
            "llvm.smin.i64", "i64", _from_end(code, integer(code, bound), length), length
        )
        return code.call("llvm.smax.i64", "i64", word, least)

    first = within(start, "0") if start else "0"
    count = code.compute(f"sub nsw i64 {within(stop, first) if stop else length}, {first}")
    return Cell(row(code, array, first).address, array.dtype, (count, *shape))


def items(code: Code, whole: Value) -> list[Value]:
    if not isinstance(whole.type, Tuple | Bundle):
        raise Unsupported(f"A tuple is needed here, and this is {whole.type}.")
    return [item(code, whole, place) for place in range(len(whole.type.items))]


def item(code: Code, whole: Value, place: int) -> Value:
    assert isinstance(whole.type, Tuple | Bundle)
    before, kind = whole.type.items[:place], whole.type.items[place]
    if isinstance(whole.type, Tuple):
        first = len(words_of(Tuple(before)))
        return Value(kind, whole.words[first : first + len(words_of(kind))])
    first = sum(map(bundled_bytes, before))
    if isinstance(kind, Bundle):
        return Value(kind, (_offset(code, whole.word, first),))
    addresses = (
        _offset(code, whole.word, first + WORD_BYTES * n) for n in range(len(words_of(kind)))
    )
    # LLVM may drop or repeat an invariant load, whatever is stored or called in between.
    loads = map("load {}, ptr {}, !invariant.load !{{}}".format, words_of(kind), addresses)
    return Value(kind, tuple(map(code.compute, loads)))


def picked(code: Code, options: list[Value], number: str) -> Value:
    """One of a tuple's items, by a number that is not known until the kernel runs."""
    if not options:
        raise Unsupported("This tuple is empty.")
    kind = reduce(common_type, (option.type for option in options))
    number = _checked(code, _from_end(code, number, length := str(len(options))), length)
    words = widened(code, options[0], kind).words
    for place, option in enumerate(options[1:], 1):
        is_picked = code.compute(f"icmp eq i64 {number}, {place}")
        choices = zip(words_of(kind), widened(code, option, kind).words, words, strict=True)
        words = tuple(code.select(is_picked, *choice) for choice in choices)
    return Value(kind, words)


def widened(code: Code, value: Value, kind: Type) -> Value:
    """The value as a `common_type` of its own and another."""
    if isinstance(kind, Tuple):
        pairs = zip(items(code, value), kind.items, strict=True)
        return tuple_of([widened(code, *pair) for pair in pairs])
    return convert(code, value, kind) if isinstance(kind, Number) else value


def _fill(code: Code, array: Cell, value: Value) -> None:
    if not isinstance(value.type, Number):
        raise Unsupported("A slice or a row takes only one number. Copy an array by a loop.")
    done = code.label()
    with code.counting(array.shape[0], done) as (number, _):
        store(code, row(code, array, number), value)
    code.begin(done)


def _stored_word(dtype: np.dtype[Any]) -> str:
    if dtype.kind == "f":
        return "double" if dtype.itemsize == 8 else "float"
    return f"i{8 * dtype.itemsize}"


def _offset(code: Code, address: str, offset: int) -> str:
    step = f"getelementptr inbounds i8, ptr {address}, i64 {offset}"
    return code.compute(step) if offset else address


def _from_end(code: Code, index: str, length: str) -> str:
    is_negative = code.compute(f"icmp slt i64 {index}, 0")
    return code.compute(f"add nsw i64 {index}, {code.select(is_negative, 'i64', length, '0')}")


def _checked(code: Code, number: str, length: str) -> str:
    if CHECKS_BOUNDS:
        text = f"{code.place}\0".encode()
        name, spelt = f"@text{text.hex()}", "".join(f"\\{byte:02X}" for byte in text)
        code.declarations[f'{name} = private constant [{len(text)} x i8] c"{spelt}"'] = None
        code.require(code.compute(f"icmp ult i64 {number}, {length}"), name)
    return number
