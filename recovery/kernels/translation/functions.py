"""Translating whole kernels, each once for each list of argument types."""

import hashlib
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import cache, partial
from itertools import count

from recovery.kernels.environment import CHECKS_BOUNDS
from recovery.kernels.source import Kernel, KernelError
from recovery.kernels.translation.code import FAULT, Code, typed
from recovery.kernels.translation.statements import Statements
from recovery.kernels.translation.types import (
    Bundle,
    Type,
    Unsupported,
    Value,
    bundled_bytes,
    spelling,
    tuple_of,
    words_of,
)
from recovery.kernels.translation.variables import Variables, Widened


@dataclass(frozen=True, eq=False)
class Function:
    """A kernel in intermediate code."""

    kernel: Kernel
    parameters: tuple[Type, ...]
    result: Type
    code: Code
    callees: Sequence["Function"]

    @property
    def symbol(self) -> str:
        digest = hashlib.sha256(" ".join(map(spelling, self.parameters)).encode()).hexdigest()
        return f'@"{self.kernel.name}.{digest[:16]}"'

    @property
    def declaration(self) -> str:
        return f"declare hidden {self._head} nounwind"

    @property
    def definition(self) -> str:
        if self.kernel.is_inline:
            return f"define internal {self._head} nounwind alwaysinline {{\n{self.code.text}\n}}"
        return f"define hidden {self._head} nounwind {{\n{self.code.text}\n}}"

    def call(self, code: Code, arguments: Sequence[Value]) -> Value:
        whole, result = tuple_of(list(arguments)), _struct(self.result)
        listed = typed(words_of(whole.type), whole.words)
        struct = code.compute(f"call fastcc {result} {self.symbol}({listed})")
        places = range(len(words_of(self.result)) + 1)
        *words, fault = (code.compute(f"extractvalue {result} {struct}, {n}") for n in places)
        if CHECKS_BOUNDS:
            code.require(code.compute(f"icmp eq ptr {fault}, null"), fault)
        return Value(self.result, tuple(words))

    @property
    def _head(self) -> str:
        words = [word for kind in self.parameters for word in _parameter_words(kind)]
        listed = ", ".join(f"{word} %p{place}" for place, word in enumerate(words))
        return f"fastcc {_struct(self.result)} {self.symbol}({listed})"


_begun: list[Kernel] = []
"""The kernels that are being translated: each has called the next."""


@cache
def translated(kernel: Kernel, parameters: tuple[Type, ...]) -> Function:
    if kernel in _begun:
        raise Unsupported("A kernel cannot call itself, not even through another.")
    types: dict[Hashable, Type] = {}
    _begun.append(kernel)
    try:
        while True:
            code = Code()
            try:
                return _attempt(kernel, parameters, code, Variables(code, types))
            except Widened:
                continue
            except Unsupported as error:
                raise KernelError(f"{code.place}: {error}") from None
    finally:
        _begun.pop()


def _attempt(
    kernel: Kernel, parameters: tuple[Type, ...], code: Code, variables: Variables
) -> Function:
    registers, callees = (f"%p{place}" for place in count()), list[Function]()
    arguments = [Value(kind, tuple(next(registers) for _ in words_of(kind))) for kind in parameters]
    result = Statements(kernel, code, variables, partial(_call, code, callees)).function(arguments)
    struct, whole = _struct(result.type), "zeroinitializer"
    words = [*zip(words_of(result.type), result.words, strict=True)]
    for place, (kind, word) in enumerate([*words, ("ptr", code.compute(f"load ptr, ptr {FAULT}"))]):
        whole = code.compute(f"insertvalue {struct} {whole}, {kind} {word}, {place}")
    code.do(f"ret {struct} {whole}")
    return Function(kernel, parameters, result.type, code, callees)


def _call(code: Code, callees: list[Function], kernel: Kernel, arguments: Sequence[Value]) -> Value:
    callees.append(translated(kernel, tuple(own.type for own in arguments)))
    return callees[-1].call(code, arguments)


def _struct(kind: Type) -> str:
    """What a function returns: the words of its result, and then its fault."""
    return f"{{{', '.join([*words_of(kind), 'ptr'])}}}"


def _parameter_words(kind: Type) -> Sequence[str]:
    """LLVM is told a bundle's size, so that it may load from it ahead of a loop."""
    if isinstance(kind, Bundle) and kind.items:
        return [f"ptr align 8 dereferenceable({bundled_bytes(kind)})"]
    return words_of(kind)
