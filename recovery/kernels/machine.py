"""LLVM: from intermediate code to machine code, and from that to a function that Python calls."""

import ctypes
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

from llvmlite import binding as llvm

OPTIMISATION = 2
"""At level 3 the search is no faster."""

_Start = ctypes.CFUNCTYPE(ctypes.c_char_p, ctypes.c_void_p, ctypes.c_void_p)
"""A call through ctypes releases the GIL."""
_libraries: list[object] = []
"""Their machine code stays in memory only while they are referred to."""


@cache
def assembled(unit: str) -> bytes:
    """The object file for a unit of intermediate code."""
    machine, module = _machine(), llvm.parse_assembly(unit, llvm.create_context())
    module.triple, module.data_layout = machine.triple, str(machine.target_data)
    module.verify()
    tuning = llvm.create_pipeline_tuning_options(speed_level=OPTIMISATION)
    tuning.loop_unrolling = tuning.loop_vectorization = tuning.slp_vectorization = False
    builder = llvm.create_pass_builder(machine, tuning)
    builder.getModulePassManager().run(module, builder)
    return bytes(machine.emit_object(module))


def linked(objects: Sequence[bytes], symbol: str) -> Callable[[Any, Any], bytes | None]:
    builder = llvm.JITLibraryBuilder().add_current_process().export_symbol(symbol)
    for own in objects:
        builder.add_object_img(own)
    library = builder.link(_linker(), f"kernels{len(_libraries)}")
    _libraries.append(library)
    return _Start(library[symbol])


@cache
def _machine() -> Any:
    """For any processor of this architecture, so that a cache can move between machines."""
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    target = llvm.Target.from_triple(llvm.get_process_triple())
    return target.create_target_machine(opt=OPTIMISATION, reloc="pic", codemodel="small")


@cache
def _linker() -> Any:
    _machine()
    return llvm.create_lljit_compiler(use_jit_link=True)
