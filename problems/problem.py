"""What the rest of cutlab needs to know of a problem, an algorithm and a generator."""

import importlib
import pkgutil
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from types import ModuleType
from typing import Any

from problems.arrays import Ints
from problems.context import Context
from problems.errors import InputError, suggestion
from problems.instance import Instance
from problems.parameters import Parameters


@dataclass(frozen=True)
class Algorithm:
    summary: str
    params: type[Parameters]
    solve: Callable[[Instance, Any, Context], None]


@dataclass(frozen=True)
class Generator:
    summary: str
    params: type[Parameters]
    generate: Callable[[Any], Instance]


@dataclass(frozen=True)
class Problem:
    """A problem's definition. Its module imports neither Numba nor SCIP, so that checking starts quickly."""

    name: str
    summary: str
    settings: type[Parameters]
    # Applies the settings, and raises InputError for an instance that is not one of this problem.
    prepare: Callable[[Instance, Any], Instance]
    # The cost of distinct, valid edge numbers; raises InvalidSolution.
    check: Callable[[Instance, Ints], float]
    # A small prepared instance on which an algorithm's kernels are compiled before the clock starts.
    example: Callable[[], Instance]
    # The package in which each module is an algorithm: a function `solve` and, if needed, a class `Params`.
    algorithms: str

    @cached_property
    def algorithm_names(self) -> list[str]:
        modules = pkgutil.iter_modules(importlib.import_module(self.algorithms).__path__)
        return sorted(module.name for module in modules)

    def algorithm(self, name: str) -> Algorithm:
        if name not in self.algorithm_names:
            raise InputError(
                f"{self.name} has no algorithm '{name}'. {suggestion(name, self.algorithm_names)}"
            )
        module = importlib.import_module(f"{self.algorithms}.{name}")
        return Algorithm(summary_of(module), getattr(module, "Params", Parameters), module.solve)


def summary_of(module: ModuleType) -> str:
    return (module.__doc__ or "").partition("\n")[0]
