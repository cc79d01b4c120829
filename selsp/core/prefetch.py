"""A hint to the processor's cache, for kernels that hop between more tapes than it can follow."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, overload
from numpy.typing import NDArray


def prefetch(values: NDArray[Any], index: int) -> None:
    """Start to load `values[index]`. It changes no result, and any index is safe."""


def _emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    values = context.make_array(signature.args[0])(context, builder, arguments[0])
    address = builder.bitcast(builder.gep(values.data, [arguments[1]]), cgutils.voidptr_t)
    word = ir.IntType(32)
    kind = ir.FunctionType(ir.VoidType(), [address.type, word, word, word])
    hint = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
    read, keep_near, data = word(0), word(2), word(1)
    builder.call(hint, [address, read, keep_near, data])
    return context.get_dummy_value()


_hint = intrinsic(lambda typing, values, index: (types.void(values, types.intp), _emit))
overload(prefetch)(lambda values, index: lambda values, index: _hint(values, index))
