"""The clock of a run. It stands still while kernels are compiled or loaded."""

import time
from collections.abc import Callable

# Called with "paused", "compiling" or "resumed".
observers: list[Callable[[str], None]] = []

_excluded = 0.0
_paused_at = 0.0


def now() -> float:
    return time.perf_counter() - _excluded


def pause() -> None:
    global _paused_at
    _paused_at = time.perf_counter()
    announce("paused")


def resume() -> None:
    global _excluded
    _excluded += time.perf_counter() - _paused_at
    announce("resumed")


def announce(event: str) -> None:
    for observer in observers:
        observer(event)
