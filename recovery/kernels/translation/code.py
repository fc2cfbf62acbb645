"""The text of one function in LLVM's intermediate code, as it is being written."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import count

from recovery.kernels.translation.types import INT, Type, Value, constant, words_of

EXIT = "exit"
"""The label of the block that returns."""
FAULT = "%fault"
"""The slot for the address of a text, which says where an index was out of bounds."""


class Code:
    def __init__(self) -> None:
        self.place = ""
        """The file and line that is being translated."""
        self.declarations: dict[str, None] = {}
        """What the function needs from outside itself, in order."""
        self._slots = [f"{FAULT} = alloca ptr", f"store ptr null, ptr {FAULT}"]
        self._lines: list[str] = []
        self._numbers = count()

    @property
    def text(self) -> str:
        return "\n".join([*self._slots, *self._lines])

    def do(self, instruction: str) -> None:
        self._lines.append(instruction)

    def compute(self, instruction: str) -> str:
        """Adds an instruction, and returns the register that has its result."""
        register = self._register()
        self.do(f"{register} = {instruction}")
        return register

    def select(self, condition: str, word: str, if_true: str, if_false: str) -> str:
        return self.compute(f"select i1 {condition}, {word} {if_true}, {word} {if_false}")

    def call(self, name: str, word: str, *arguments: str) -> str:
        """Calls a function of LLVM or of the C library, whose arguments are like its result."""
        self.declarations[f"declare {word} @{name}({', '.join([word] * len(arguments))})"] = None
        return self.compute(f"call {word} @{name}({typed([word] * len(arguments), arguments)})")

    def label(self) -> str:
        return f"b{next(self._numbers)}"

    def begin(self, label: str) -> None:
        """Begins a block. The last one must have ended, by `jump` or `branch`."""
        self.do(f"{label}:")

    def jump(self, target: str, then: str | None = None) -> None:
        """Ends a block, and begins `then`, or else one that nothing reaches."""
        self.do(f"br label %{target}")
        self.begin(then or self.label())

    def branch(self, condition: str, if_true: str, if_false: str) -> None:
        self.do(f"br i1 {condition}, label %{if_true}, label %{if_false}")

    def require(self, condition: str, fault: str) -> None:
        """Returns at once with the fault, unless the condition holds."""
        holds, fails = self.label(), self.label()
        self.branch(condition, holds, fails)
        self.begin(fails)
        self.do(f"store ptr {fault}, ptr {FAULT}")
        self.jump(EXIT, holds)

    @contextmanager
    def counting(self, length: str, done: str) -> Iterator[tuple[str, str]]:
        """A loop from 0 up to `length`, and then to `done`. Gives its counter and its head."""
        counter, head, body = self.slot(INT), self.label(), self.label()
        self.write(counter, constant(0))
        self.jump(head, head)
        number = self.read(counter).word
        self.branch(self.compute(f"icmp slt i64 {number}, {length}"), body, done)
        self.begin(body)
        self.write(counter, Value(INT, (self.compute(f"add nuw nsw i64 {number}, 1"),)))
        yield number, head
        self.do(f"br label %{head}")

    def slot(self, kind: Type) -> Value:
        """Room on the stack for a variable, which is zero at first. LLVM makes registers of it."""
        addresses = tuple(self._register() for _ in words_of(kind))
        for word, address in zip(words_of(kind), addresses, strict=True):
            self._slots += (
                f"{address} = alloca {word}",
                f"store {word} zeroinitializer, ptr {address}",
            )
        return Value(kind, addresses)

    def read(self, slot: Value) -> Value:
        pairs = zip(words_of(slot.type), slot.words, strict=True)
        return Value(slot.type, tuple(self.compute(f"load {w}, ptr {at}") for w, at in pairs))

    def write(self, slot: Value, value: Value) -> None:
        for word, own, at in zip(words_of(slot.type), value.words, slot.words, strict=True):
            self.do(f"store {word} {own}, ptr {at}")

    def _register(self) -> str:
        return f"%v{next(self._numbers)}"


def typed(types: Iterable[str], words: Iterable[str]) -> str:
    """A list of arguments or parameters."""
    return ", ".join(f"{kind} {word}" for kind, word in zip(types, words, strict=True))
