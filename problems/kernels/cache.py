"""Where compiled kernels are kept. All machines with one kind of processor can share the folder.

Numba's own cache numbers its files through an index. Where a file system's locks do not reach other machines,
two writers can take one number for different signatures. Here a file's name comes from its key, the key is
checked on loading, and a file appears in one step, so no lock is needed for a right answer.
"""

import contextlib
import hashlib
import os
import pickle
import platform
import sys
import tempfile
import uuid
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numba
from llvmlite import binding
from numba.core.caching import FunctionCache
from numba.core.codegen import get_host_cpu_features
from numba.core.serialize import dumps

# Numba's key leaves these out, so kernels compiled for debugging would slow down later sweeps.
_CODE_SETTINGS = ("OPT", "BOUNDSCHECK", "LOOP_VECTORIZE", "SLP_VECTORIZE", "DEBUGINFO_DEFAULT")


class KernelCache(FunctionCache):
    def __init__(self, function: Callable[..., Any], folder: Path) -> None:
        previous = numba.config.CACHE_DIR  # type: ignore[attr-defined]
        # Numba reads the folder now; the user's own functions keep theirs.
        numba.config.CACHE_DIR = str(folder.parent)  # type: ignore[attr-defined]
        try:
            super().__init__(function)
        finally:
            numba.config.CACHE_DIR = previous  # type: ignore[attr-defined]
        self._cache_file = _Entries(folder, f"{function.__module__}.{function.__qualname__}")


class _Entries:
    def __init__(self, folder: Path, name: str) -> None:
        self._folder, self._name = folder, name

    def load(self, key: Any) -> Any:
        # Whatever is wrong with a file, the kernel is just compiled again.
        with contextlib.suppress(Exception):
            content = self._path(key).read_bytes()
            if hashlib.sha256(content[32:]).digest() == content[:32]:
                stored_key, compiled = pickle.loads(content[32:])
                return compiled if stored_key == key else None
        return None

    def save(self, key: Any, compiled: Any) -> None:
        content, draft = dumps((key, compiled)), self._folder / f".{uuid.uuid4().hex}"
        # A full disk costs a compilation in the next process, but no run.
        with contextlib.suppress(OSError):
            try:
                draft.write_bytes(hashlib.sha256(content).digest() + content)
                draft.replace(self._path(key))
            finally:
                draft.unlink(missing_ok=True)

    def _path(self, key: Any) -> Path:
        return self._folder / f"{self._name.rpartition('.')[2]}-{_short_hash(self._name, key)}"


@cache
def cache_folder() -> Path:
    user_cache = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")  # noqa: PTH111
    preferred = Path(os.environ.get("CUTLAB_CACHE") or Path(user_cache, "cutlab"))
    settings = [getattr(numba.config, name, None) for name in _CODE_SETTINGS]
    platform_hash = _short_hash(
        platform.machine(), get_host_cpu_features(), sys.implementation.cache_tag, settings
    )
    for base in (preferred, Path(tempfile.gettempdir(), f"cutlab-{os.getuid()}")):
        folder = base / f"{binding.get_host_cpu_name()}-numba{numba.__version__}-{platform_hash}"
        with contextlib.suppress(OSError):
            base.mkdir(mode=0o700, parents=True, exist_ok=True)
            # The cache holds code, so a folder that someone else made in /tmp will not do.
            if base == preferred or base.lstat().st_uid == os.getuid():
                folder.mkdir(exist_ok=True)
                tempfile.TemporaryFile(dir=folder).close()
                return folder
    return Path(tempfile.mkdtemp(prefix="cutlab-"))


def _short_hash(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:16]
