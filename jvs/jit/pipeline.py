"""Have numba translate functions to LLVM's IR and link them, and leave the rest to one pass over the kernel.

By itself numba optimizes every function with all that it calls, and makes machine code of it. So a function
ten calls deep is compiled ten times, and nine of the results are never run.
"""

from typing import Any

from llvmlite import binding
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler

from jvs.jit.references import Reference


class LinkingPipeline(Compiler):  # type: ignore[misc]
    def __init__(self, typing_context: Any, target_context: Any, _: Any, *rest: Any) -> None:
        library = _LinkedLibrary(_CodegenWithoutEngine(target_context.codegen()), "jvs")
        super().__init__(typing_context, target_context, library, *rest)


class InnerPipeline(LinkingPipeline):
    """Leaves a function a call if its arguments are references. numba would inline it, like its caller."""

    def __init__(
        self, typing: Any, target: Any, library: Any, given: Any, result: Any, flags: Any, *rest: Any
    ) -> None:
        flags.forceinline = not any(isinstance(kind, Reference) for kind in given)
        super().__init__(typing, target, library, given, result, flags, *rest)


class _LinkedLibrary(JITCodeLibrary):  # type: ignore[misc]
    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        return 0


class _CodegenWithoutEngine:
    def __init__(self, codegen: Any) -> None:
        self._codegen = codegen

    def __getattr__(self, name: str) -> Any:
        return getattr(self._codegen, name)

    def set_env(self, name: str, environment: Any) -> None:
        """There is no machine code to hold it."""


def optimize(module: Any, machine: Any, *, has_short_loops: bool) -> None:
    for function in module.functions:  # LLVM's time grows faster than a function's size
        if Reference.__name__ in function.name and b"alwaysinline" not in b" ".join(function.attributes):
            function.add_function_attribute("noinline")
    options = binding.create_pipeline_tuning_options(speed_level=3)
    options.loop_vectorization, options.slp_vectorization = not has_short_loops, False
    if has_short_loops:
        options.loop_unrolling = options.loop_interleaving = False
    builder = binding.create_pass_builder(machine, options)
    builder.getModulePassManager().run(module, builder)
