"""Cutting an entry's code into *units*, which LLVM compiles apart.

Each is one kernel with its inline kernels. So one that several entries reach is compiled once.
"""

from collections.abc import Callable

import numpy as np

from recovery.kernels.source import KernelError
from recovery.kernels.translation.code import EXIT, FAULT, Code
from recovery.kernels.translation.functions import Function
from recovery.kernels.translation.memory import Cell, items, store
from recovery.kernels.translation.types import Bundle, Number, Tuple, Value

START = "start"
"""What Python calls, with the addresses of the arguments and the result. It returns the fault."""


def units_of(entry: Function) -> list[str]:
    kernels = [own for own in _reached(entry, lambda _: True) if not own.kernel.is_inline]
    return [_start(entry), *map(_unit, kernels)]


def result_numbers(entry: Function) -> list[Number]:
    """The types of what an entry returns. Each number takes a word of the result."""
    kinds = entry.result.items if isinstance(entry.result, Tuple) else [entry.result]
    numbers = [kind for kind in kinds if isinstance(kind, Number)]
    if len(numbers) < len(kinds):
        raise KernelError(f"{entry.kernel.name}: An entry can return only numbers.")
    return numbers


def _unit(root: Function) -> str:
    defined = _reached(root, lambda callee: callee.kernel.is_inline)
    called = (callee for own in defined for callee in own.callees if callee not in defined)
    needed = [line for own in defined for line in own.code.declarations]
    declarations = dict.fromkeys([*needed, *(callee.declaration for callee in called)])
    return "\n".join([*declarations, *(own.definition for own in defined)])


def _start(entry: Function) -> str:
    code = Code()
    result = entry.call(code, items(code, Value(Bundle(entry.parameters, ()), ("%arguments",))))
    for place, (kind, word) in enumerate(zip(result_numbers(entry), result.words, strict=True)):
        address = code.compute(f"getelementptr i64, ptr %result, i64 {place}")
        store(code, Cell(address, np.dtype(kind.value)), Value(kind, (word,)))
    code.jump(EXIT, EXIT)
    code.do(f"ret ptr {code.compute(f'load ptr, ptr {FAULT}')}")
    head = f"define ptr @{START}(ptr %arguments, ptr %result) nounwind"
    return f"{entry.declaration}\n{head} {{\n{code.text}\n}}"


def _reached(root: Function, follows: Callable[[Function], bool]) -> list[Function]:
    reached = [root]
    for function in reached:
        reached += (own for own in function.callees if own not in reached and follows(own))
    return reached
