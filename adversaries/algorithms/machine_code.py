"""Compiling with numba, through a disk cache whose faults cost only time.

With `cache=True`, numba lets a truncated cache file or a full disk end the program.
"""

from __future__ import annotations

import contextlib
from collections.abc import Callable
from typing import Any

import numba
from numba.core import sigutils
from numba.core.caching import FunctionCache, NullCache
from numba.core.ccallback import CFunc


class _ForgivingCache(FunctionCache):  # type: ignore[misc]
    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return super().load_overload(signature, context)
        except Exception:  # Unpickling a damaged file can raise anything.
            with contextlib.suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, code: Any) -> None:
        with contextlib.suppress(Exception):
            super().save_overload(signature, code)


def _cache_for(function: Callable[..., Any]) -> Any:
    """Beside the source if that is writable, else in the user's cache folder, else none."""
    try:
        return _ForgivingCache(function)
    except (RuntimeError, OSError):
        return NullCache()


def njit(function: Callable[..., Any], signature: str | None = None, **options: Any) -> Any:
    """`numba.njit(signature, cache=True, **options)(function)`."""
    dispatcher = numba.njit(**options)(function)
    dispatcher._cache = _cache_for(function)
    if signature is not None:
        dispatcher.compile(signature)
        dispatcher.disable_compile()
    return dispatcher


def cfunc(function: Callable[..., Any], signature: Any, **options: Any) -> Any:
    """`numba.cfunc(signature, cache=True, **options)(function)`."""
    callback: Any = CFunc(function, sigutils.normalize_signature(signature), locals={}, options=options)
    callback._cache = _cache_for(function)
    callback.compile()
    return callback
