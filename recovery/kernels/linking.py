"""Optimises and assembles kernels once, within each entry that uses them.

numba does both for every function, together with all that it calls. So the innermost kernels would
be compiled again at each level of the calls, which took most of the time.
"""

from typing import Any

from llvmlite import binding as llvm
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler


class _Part(JITCodeLibrary):  # type: ignore[misc]
    """A function that only kernels call. It stays intermediate code, for an entry to link."""

    def finalize(self) -> None:
        self._finalized = True
        # numba stores the function's environment in a global, so that alone is assembled.
        names = [own.name for own in self._final_module.global_variables if "NumbaEnv" in own.name]
        shell = llvm.parse_assembly(
            "".join(f'@"{name}" = common global ptr null\n' for name in names)
        )
        shell.triple, shell.data_layout = self._final_module.triple, self._final_module.data_layout
        self._codegen._add_module(shell)
        self._finalize_specific()


class _Kernel(_Part):
    """A part that stays a function. LLVM would copy it into callers, to save its arguments."""

    def finalize(self) -> None:
        for function in self._final_module.functions:
            if not function.is_declaration:
                function.add_function_attribute("noinline")
        super().finalize()


class _Whole(JITCodeLibrary):  # type: ignore[misc]
    """An entry, with every part that it reaches."""

    def finalize(self) -> None:
        self._own = {own.name for own in self._final_module.functions if not own.is_declaration}
        # Its wrapper writes what it takes to be unchanging: see `references`.
        for function in self._final_module.functions:
            if function.name in self._own:
                function.add_function_attribute("noinline")
        self._linking_libraries = _callers_first(self)[1:]
        super().finalize()

    def _optimize_final_module(self) -> None:
        # Only internal functions lose their unused arguments, which are most of them.
        for function in self._final_module.functions:
            if not function.is_declaration and function.name not in self._own:
                function.linkage = "internal"
        passes, builder = self._codegen._module_pass_manager()
        passes.run(self._final_module, builder)


def _callers_first(library: Any) -> list[Any]:
    """The linker takes a function only once it has seen a call of it."""
    order: dict[Any, None] = {}

    def visit(own: Any) -> None:
        if own not in order:
            for callee in (
                own._linking_libraries if own is library or isinstance(own, _Part) else ()
            ):
                visit(callee)
            order[own] = None

    visit(library)
    return list(order)[::-1]


class _Pipeline(Compiler):  # type: ignore[misc]
    library: type

    def compile_extra(self, function: Any) -> Any:
        self.state.library = self.library(self.state.targetctx.codegen(), function.__qualname__)
        self.state.library.enable_object_caching()
        return super().compile_extra(function)


class InlinePipeline(_Pipeline):
    library = _Part


class KernelPipeline(_Pipeline):
    library = _Kernel


class EntryPipeline(_Pipeline):
    library = _Whole
