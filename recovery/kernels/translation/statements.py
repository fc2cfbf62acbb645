"""Translating statements."""

import ast
from collections.abc import Sequence
from pathlib import Path

from recovery.kernels.source import Kernel
from recovery.kernels.translation import memory
from recovery.kernels.translation.arithmetic import binary
from recovery.kernels.translation.code import EXIT, Code
from recovery.kernels.translation.expressions import Caller, Expressions
from recovery.kernels.translation.types import Unsupported, Value, constant
from recovery.kernels.translation.variables import Variables

_RESULT = "return"
"""The variable for the result. No other can have its name."""


class Statements:
    def __init__(self, kernel: Kernel, code: Code, variables: Variables, call: Caller) -> None:
        self._kernel, self._code, self._variables = kernel, code, variables
        self._expressions = Expressions(kernel, code, variables, call)
        self._file = Path(kernel.file).name
        self._loops: list[tuple[str, str]] = []
        """Where `continue` and `break` go, in each loop that is open."""

    def function(self, arguments: Sequence[Value]) -> Value:
        """Adds the code of the whole kernel, and returns its result."""
        definition, variables = self._kernel.definition, self._variables
        names = (node for node in ast.walk(definition) if isinstance(node, ast.Name))
        assigned = {name.id for name in names if isinstance(name.ctx, ast.Store)}
        for name, value in zip(self._kernel.function.__code__.co_varnames, arguments, strict=False):
            (variables if name in assigned else variables.fixed)[name] = value
        self._block(definition.body)
        self._code.jump(EXIT, EXIT)
        return variables[_RESULT] if _RESULT in variables else constant(None)

    def _block(self, nodes: Sequence[ast.stmt]) -> None:
        for node in nodes:
            self._code.place = f"{self._file}, line {node.lineno}, in {self._kernel.name}"
            self._statement(node)

    def _statement(self, node: ast.stmt) -> None:
        value = self._expressions.value
        match node:
            case ast.Pass() | ast.Expr(ast.Constant()):
                pass
            case ast.Expr(expression):
                value(expression)
            case ast.Assign(targets, expression):
                given = value(expression)
                for target in targets:
                    self._assign(target, given)
            case ast.AnnAssign(target, _, expression):
                if expression:
                    self._assign(target, value(expression))
            case ast.AugAssign():
                self._update(node)
            case ast.If():
                self._if(node)
            case ast.While():
                self._while(node)
            case ast.For():
                self._for(node)
            case ast.Continue() | ast.Break():
                self._code.jump(self._loops[-1][isinstance(node, ast.Break)])
            case ast.Return(expression):
                self._variables[_RESULT] = value(expression) if expression else constant(None)
                self._code.jump(EXIT)
            case _:
                raise Unsupported(f"A kernel cannot have this statement: {ast.unparse(node):.60}")

    def _assign(self, target: ast.expr, value: Value) -> None:
        if isinstance(target, ast.Name):
            if target.id != "_":  # which takes values of any type
                self._variables[target.id] = value
        elif isinstance(target, ast.Tuple):
            if len(items := memory.items(self._code, value)) != len(target.elts):
                raise Unsupported(f"There are {len(items)} values for {len(target.elts)} names.")
            for part, item in zip(target.elts, items, strict=True):
                self._assign(part, item)
        else:
            memory.store(self._code, self._expressions.cell(target), value)

    def _update(self, node: ast.AugAssign) -> None:
        code, value = self._code, self._expressions.value
        if isinstance(node.target, ast.Name):
            self._assign(node.target, binary(code, node.op, value(node.target), value(node.value)))
        else:
            cell = self._expressions.cell(node.target)
            memory.store(
                code, cell, binary(code, node.op, memory.load(code, cell), value(node.value))
            )

    def _if(self, node: ast.If) -> None:
        code = self._code
        if_true, if_false, end = code.label(), code.label(), code.label()
        self._expressions.branch(node.test, if_true, if_false)
        code.begin(if_true)
        self._block(node.body)
        code.jump(end, if_false)
        self._block(node.orelse)
        code.jump(end, end)

    def _while(self, node: ast.While) -> None:
        code = self._code
        head, body, done, end = code.label(), code.label(), code.label(), code.label()
        code.jump(head, head)
        self._expressions.branch(node.test, body, done)
        code.begin(body)
        self._loop_body(node.body, head, end)
        code.jump(head, done)
        self._block(node.orelse)
        code.jump(end, end)

    def _for(self, node: ast.For) -> None:
        code, series = self._code, self._expressions.series(node.iter)
        done, end = code.label(), code.label()
        with code.counting(series.length, done) as (number, head):
            self._assign(node.target, series.item(number))
            self._loop_body(node.body, head, end)
        code.begin(done)
        self._block(node.orelse)
        code.jump(end, end)

    def _loop_body(self, body: Sequence[ast.stmt], head: str, end: str) -> None:
        self._loops.append((head, end))
        self._block(body)
        self._loops.pop()
