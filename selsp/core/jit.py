"""The decorator for numba kernels, with a disk cache that never runs old code."""

import inspect
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from pickle import UnpicklingError
from typing import Any, TypeVar, cast

import numba
import numpy as np
from filelock import FileLock

from selsp.core.cache import cache_folder
from selsp.core.clock import off_the_clock
from selsp.core.garbage import rarely_collecting
from selsp.core.sources import hash_files, with_imports

Function = TypeVar("Function", bound=Callable[..., Any])

Index = np.uint64
"""Unsigned, which spares numba the check for an index that counts from the end."""


def kernel(function: Function) -> Function:
    """Compile a function on first use and cache it on disk."""
    return _compile(function)


def hot(function: Function) -> Function:
    """A kernel that allocates no array or list, which spares it all reference counting."""
    return _compile(function, _nrt=False)


def inlined(function: Function) -> Function:
    """A small step of a hot loop, pasted into its callers, which saves reference counting."""
    return _compile(function, inline="always")


def vectorised(function: Function) -> Function:
    """A hot step whose sums may be reordered. Their last digits then depend on the processor."""
    return _compile(function, _nrt=False, fastmath={"reassoc", "contract", "nsz"}, forceinline=True)


def _compile(function: Function, **options: Any) -> Function:
    if numba.config.DISABLE_JIT:
        return function
    # numba's own check misses an edit to a callee in another file, so the folder's name
    # hashes every source that the kernel can reach.
    folder = cache_folder("kernels") / _hash_of_sources(Path(inspect.getfile(function)))
    dispatcher = _cached(function, folder, options)
    bare = options | {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    _serve_kernels_from(dispatcher, cache(lambda: _cached(function, folder / "bare", bare)))
    return cast(Function, dispatcher)


def _cached(function: Callable[..., Any], folder: Path, options: dict[str, Any]) -> Any:
    default, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
    try:
        dispatcher = numba.njit(cache=True, nogil=True, error_model="numpy", **options)(function)
    finally:
        numba.config.CACHE_DIR = default
    _compile_once_a_node(dispatcher, folder / f"{function.__name__}.lock")
    _bear_a_bad_cache(dispatcher._cache)
    return dispatcher


def _serve_kernels_from(dispatcher: Any, bare: Callable[[], Any]) -> None:
    """Other kernels call a bare copy, which lacks the code that takes arguments from Python.

    That code often takes longer to compile than the kernel itself. The copy also takes a constant
    such as 0 or True as any other value, where numba would compile it again for each.
    """

    def plain(kind: Any) -> Any:
        is_constant = isinstance(kind, numba.types.IntegerLiteral | numba.types.BooleanLiteral)
        return kind.literal_type if is_constant else kind

    def call_template(arguments: Any, keywords: Any) -> Any:
        named = {name: plain(kind) for name, kind in keywords.items()}
        return bare().get_call_template(tuple(map(plain, arguments)), named)

    dispatcher.get_call_template = call_template
    dispatcher.get_overload = lambda signature: bare().get_overload(signature)


@cache
def _hash_of_sources(file: Path) -> str:
    return hash_files(with_imports([file]))


def _compile_once_a_node(dispatcher: Any, lock_file: Path) -> None:
    """Workers that need a kernel together wait for the first, then load what it cached."""
    compile_unlocked = dispatcher.compile

    def compile_locked(signature: Any) -> Any:
        with off_the_clock(), rarely_collecting(), FileLock(lock_file, is_singleton=True):
            return compile_unlocked(signature)

    dispatcher.compile = compile_locked


def _bear_a_bad_cache(files: Any) -> None:
    """A kernel is compiled again if its files are damaged, and runs even if none can be saved."""
    load, save = files.load_overload, files.save_overload

    def load_or_forget(*arguments: Any) -> Any:
        try:
            return load(*arguments)
        except Exception:  # A damaged pickle may raise anything.
            with suppress(OSError):
                files.flush()
            return None

    def save_if_possible(*arguments: Any) -> None:
        with suppress(OSError, EOFError, UnpicklingError):
            save(*arguments)

    files.load_overload, files.save_overload = load_or_forget, save_if_possible
