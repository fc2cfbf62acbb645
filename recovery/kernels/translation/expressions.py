"""Translating expressions."""

import ast
import builtins
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import reduce
from types import ModuleType
from typing import Any

from recovery.kernels.source import Kernel
from recovery.kernels.translation import memory
from recovery.kernels.translation.arithmetic import binary, compare, convert, integer, unary
from recovery.kernels.translation.code import Code
from recovery.kernels.translation.library import FUNCTIONS, OVER_SERIES, Series, series_of
from recovery.kernels.translation.types import (
    BOOL,
    INT,
    Array,
    Bundle,
    Tuple,
    Unsupported,
    Value,
    constant,
    tuple_of,
)
from recovery.kernels.translation.variables import Variables

Caller = Callable[[Kernel, Sequence[Value]], Value]
"""Adds the code that calls another kernel."""

_NOT_GLOBAL = object()


class Expressions:
    def __init__(self, kernel: Kernel, code: Code, variables: Variables, call: Caller) -> None:
        self._code, self._variables, self._call_kernel = code, variables, call
        self._locals = kernel.function.__code__.co_varnames
        self._scopes = kernel.function.__globals__, vars(builtins)

    def value(self, node: ast.expr) -> Value:
        code = self._code
        if (known := self._global(node)) is not _NOT_GLOBAL:
            return constant(known)
        match node:
            case ast.Constant(given):
                return constant(given)
            case ast.Name(name):
                return self._variables[name]
            case ast.NamedExpr(ast.Name(name), given):
                self._variables[name] = self.value(given)
                return self._variables[name]
            case ast.Tuple(parts):
                return tuple_of(self._values(parts))
            case ast.Attribute(whole, name):
                return self._attribute(self.value(whole), name)
            case ast.Subscript(whole, index):
                return self._subscript(self.value(whole), index)
            case ast.UnaryOp(operator, operand):
                return unary(code, operator, self.value(operand))
            case ast.BinOp(left, operator, right):
                return binary(code, operator, self.value(left), self.value(right))
            case ast.Compare():
                return self._comparison(node)
            case ast.BoolOp():
                return self._and_or(node)
            case ast.IfExp():
                return self._conditional(node)
            case ast.Call():
                return self._call(node)
        raise Unsupported(f"A kernel cannot have this expression: {ast.unparse(node)}")

    def branch(self, test: ast.expr, if_true: str, if_false: str) -> None:
        """Ends the block by going to one of two labels."""
        match test:
            case ast.UnaryOp(ast.Not(), operand):
                self.branch(operand, if_false, if_true)
            case ast.BoolOp(operator, [*operands, last]):
                for operand in operands:
                    rest = self._code.label()
                    labels = (rest, if_false) if isinstance(operator, ast.And) else (if_true, rest)
                    self.branch(operand, *labels)
                    self._code.begin(rest)
                self.branch(last, if_true, if_false)
            case _:
                truth = convert(self._code, self.value(test), BOOL)
                self._code.branch(truth.word, if_true, if_false)

    def cell(self, node: ast.expr) -> memory.Cell:
        """The element, slice or field that is assigned to."""
        match node:
            case ast.Attribute(whole, name):
                return memory.field(self._code, self.value(whole), name)
            case ast.Subscript(whole, index):
                return self._indexed(self.value(whole), index)
        raise Unsupported(f"A kernel cannot assign to {ast.unparse(node)}.")

    def series(self, node: ast.expr) -> Series:
        match node:
            case ast.Call(name, parts, []) if (function := self._global(name)) in OVER_SERIES:
                with _fitting(node):
                    return OVER_SERIES[function](self._code, *map(self.series, parts))
        return series_of(self._code, self.value(node))

    def _global(self, node: ast.expr) -> Any:
        """What a module's name stands for: a constant, a function or another module."""
        match node:
            case ast.Name(name) if name not in self._locals:
                scopes: Sequence[dict[str, Any]] = self._scopes
            case ast.Attribute(whole, name) if isinstance(
                module := self._global(whole), ModuleType
            ):
                scopes = [vars(module)]
            case _:
                return _NOT_GLOBAL
        for scope in scopes:
            if name in scope:
                return scope[name]
        raise Unsupported(f'"{name}" is not defined.')

    def _values(self, nodes: Sequence[ast.expr]) -> list[Value]:
        values = []
        for node in nodes:
            if isinstance(node, ast.Starred):
                values += memory.items(self._code, self.value(node.value))
            else:
                values.append(self.value(node))
        return values

    def _attribute(self, whole: Value, name: str) -> Value:
        if isinstance(whole.type, Bundle) and name in whole.type.names:
            return memory.item(self._code, whole, whole.type.names.index(name))
        if isinstance(whole.type, Array) and name == "shape":
            return tuple_of([Value(INT, (length,)) for length in whole.words[1:]])
        return memory.load(self._code, memory.field(self._code, whole, name))

    def _subscript(self, whole: Value, index: ast.expr) -> Value:
        if not isinstance(whole.type, Tuple | Bundle):
            return memory.load(self._code, self._indexed(whole, index))
        number = integer(self._code, self.value(index))
        if not number.isdigit():
            return memory.picked(self._code, memory.items(self._code, whole), number)
        if int(number) >= len(whole.type.items):
            raise Unsupported(f"There is no item {number} in a {whole.type}.")
        return memory.item(self._code, whole, int(number))

    def _indexed(self, array: Value, index: ast.expr) -> memory.Cell:
        code, cell = self._code, memory.cell_of(array)
        parts = index.elts if isinstance(index, ast.Tuple) else [index]
        for part in parts:
            if not isinstance(part, ast.Slice):
                value = self.value(part)
                for number in (
                    memory.items(code, value) if isinstance(value.type, Tuple) else [value]
                ):
                    cell = memory.element(code, cell, number)
            elif part is parts[-1] and part.step is None:
                start, stop = (self.value(end) if end else None for end in (part.lower, part.upper))
                cell = memory.sliced(code, cell, start, stop)
            else:
                raise Unsupported("A slice must be the last index, and have no step.")
        return cell

    def _comparison(self, node: ast.Compare) -> Value:
        code, left = self._code, self.value(node.left)
        if len(node.ops) == 1:
            return self._compared(node.ops[0], left, self.value(node.comparators[0]))
        end = code.label()
        for operator, operand in zip(node.ops, node.comparators, strict=True):
            holds = self._compared(operator, left, left := self.value(operand))
            self._variables[node] = holds
            code.branch(holds.word, rest := code.label(), end)
            code.begin(rest)
        code.jump(end, end)
        return self._variables[node]

    def _compared(self, operator: ast.cmpop, left: Value, right: Value) -> Value:
        code = self._code
        if not isinstance(operator, ast.In | ast.NotIn):
            return compare(code, operator, left, right)
        matches = [compare(code, ast.Eq(), left, option) for option in memory.items(code, right)]
        is_in = reduce(lambda *both: binary(code, ast.BitOr(), *both), matches, constant(False))
        return is_in if isinstance(operator, ast.In) else unary(code, ast.Not(), is_in)

    def _and_or(self, node: ast.BoolOp) -> Value:
        code, end = self._code, self._code.label()
        for operand in node.values[:-1]:
            self._variables[node] = value = self.value(operand)
            rest = code.label()
            labels = (rest, end) if isinstance(node.op, ast.And) else (end, rest)
            code.branch(convert(code, value, BOOL).word, *labels)
            code.begin(rest)
        self._variables[node] = self.value(node.values[-1])
        code.jump(end, end)
        return self._variables[node]

    def _conditional(self, node: ast.IfExp) -> Value:
        code = self._code
        if_true, if_false, end = code.label(), code.label(), code.label()
        self.branch(node.test, if_true, if_false)
        code.begin(if_true)
        self._variables[node] = self.value(node.body)
        code.jump(end, if_false)
        self._variables[node] = self.value(node.orelse)
        code.jump(end, end)
        return self._variables[node]

    def _call(self, node: ast.Call) -> Value:
        function, given = self._global(node.func), self._values(node.args)
        if function in FUNCTIONS and not node.keywords:
            with _fitting(node):
                return FUNCTIONS[function](self._code, *given)
        if not isinstance(function, Kernel):
            raise Unsupported(f"A kernel cannot make this call: {ast.unparse(node)}")
        named = {word.arg or "**": self.value(word.value) for word in node.keywords}
        with _fitting(node):
            arguments = function.arguments(*given, **named)
        values = [own if isinstance(own, Value) else constant(own) for own in arguments]
        return self._call_kernel(function, values)


@contextmanager
def _fitting(call: ast.expr) -> Iterator[None]:
    try:
        yield
    except TypeError as error:
        raise Unsupported(f"These arguments do not fit: {ast.unparse(call)}") from error
