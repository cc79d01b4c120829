"""The decorator for numba kernels, with a disk cache that never runs old code."""

import inspect
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from pickle import UnpicklingError
from typing import Any, TypeVar, cast

import numba
from filelock import FileLock

from selsp.core.cache import cache_folder
from selsp.core.clock import off_the_clock
from selsp.core.sources import hash_files, with_imports

Function = TypeVar("Function", bound=Callable[..., Any])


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
    # numba's own check misses an edit to a callee in another file, so the folder's name
    # hashes every source that the kernel can reach.
    folder = cache_folder("kernels") / _hash_of_sources(Path(inspect.getfile(function)))
    default, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
    try:
        dispatcher = numba.njit(cache=True, nogil=True, error_model="numpy", **options)(function)
    finally:
        numba.config.CACHE_DIR = default
    if not numba.config.DISABLE_JIT:
        _compile_once_a_node(dispatcher, folder / f"{function.__name__}.lock")
        _bear_a_bad_cache(dispatcher._cache)
    return cast(Function, dispatcher)


@cache
def _hash_of_sources(file: Path) -> str:
    return hash_files(with_imports([file]))


def _compile_once_a_node(dispatcher: Any, lock_file: Path) -> None:
    """Workers that need a kernel together wait for the first, then load what it cached."""
    compile_unlocked = dispatcher.compile

    def compile_locked(signature: Any) -> Any:
        with off_the_clock(), FileLock(lock_file, is_singleton=True):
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
