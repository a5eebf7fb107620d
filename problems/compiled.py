"""The `kernel` decorator: Numba with a cache that is safe on a cluster.

Numba's own cache lies beside the source, which may be read-only or on NFS, and it misses a change to a callee
in another file. This one is kept per machine, keyed by all the source that a kernel depends on, and used
under a lock.
"""

import contextlib
import fcntl
import os
import socket
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import IO, Any, TypeVar, cast

import numba
from numba.core import event

from problems import clock
from problems.fingerprint import module_fingerprint

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS: dict[str, Any] = {"cache": True, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: Function) -> Function:
    """Compile `function` at its first call. Division by zero follows NumPy, which spares a check."""
    source = Path(function.__code__.co_filename)
    previous = numba.config.CACHE_DIR  # type: ignore[attr-defined]
    # Numba reads the folder when it decorates; the user's own functions keep theirs.
    numba.config.CACHE_DIR = str(_cache_folder() / module_fingerprint(source))  # type: ignore[attr-defined]
    try:
        return cast(Function, numba.njit(**_OPTIONS)(function))
    finally:
        numba.config.CACHE_DIR = previous  # type: ignore[attr-defined]


@cache
def _cache_folder() -> Path:
    user_cache = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")  # noqa: PTH111
    preferred = Path(os.environ.get("CUTLAB_CACHE") or Path(user_cache, "cutlab"))
    for base in (preferred, Path(tempfile.gettempdir(), f"cutlab-{os.getuid()}")):
        folder = base / f"{socket.gethostname()}-numba{numba.__version__}"
        with contextlib.suppress(OSError):
            base.mkdir(mode=0o700, parents=True, exist_ok=True)
            # The cache holds code, so a folder that someone else made in /tmp will not do.
            if base == preferred or base.lstat().st_uid == os.getuid():
                folder.mkdir(exist_ok=True)
                tempfile.TemporaryFile(dir=folder).close()
                return folder
    return Path(tempfile.mkdtemp(prefix="cutlab-"))


class _CompilerGuard(event.Listener):
    """Stops the clock and locks the cache for as long as Numba compiles or loads."""

    def __init__(self) -> None:
        self._depth = 0
        self._lock: IO[str] | None = None

    def on_start(self, _: event.Event) -> None:
        self._depth += 1
        if self._depth > 1:
            return
        clock.pause()
        # Some network file systems have no locks. Numba still replaces each file atomically there.
        with contextlib.suppress(OSError):
            self._lock = (_cache_folder() / "lock").open("a")
            fcntl.flock(self._lock, fcntl.LOCK_EX)

    def on_end(self, _: event.Event) -> None:
        self._depth -= 1
        if self._depth > 0:
            return
        if self._lock is not None:
            self._lock.close()
        clock.resume()


class _CacheMiss(event.Listener):
    def on_start(self, _: event.Event) -> None:
        clock.announce("compiling")

    def on_end(self, _: event.Event) -> None:
        """The guard announces the end."""


event.register("numba:compiler_lock", _CompilerGuard())
event.register("numba:compile", _CacheMiss())
