"""Your own Python function, with the signature of the built-in algorithms."""

import contextlib
import importlib
import importlib.machinery
import importlib.util
import json
import keyword
import linecache
import os
import random
import symtable
import sys
import types
from collections.abc import Callable
from dataclasses import dataclass, make_dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from orchestrate.sandbox.task import Task
from orchestrate.user.code import UserCode, UserFile, read_file
from orchestrate.user.neighbours import Neighbours
from problems import Context, InputError, Instance
from problems.errors import suggestion
from problems.parameters import Parameters, parameter

_neighbours = Neighbours()


@dataclass(frozen=True)
class Params(Parameters):
    function: str = parameter(..., "FILE.py:NAME or module:NAME, called with (instance, params, context)")
    params: dict[str, Any] | None = parameter(
        None, "the fields of its params, set as algorithm.params.NAME=VALUE"
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        where, _, name = self.function.rpartition(":")
        if not where or not name.isidentifier():
            raise InputError(f"function must be FILE.py:NAME or module:NAME, not {self.function!r}.")
        object.__setattr__(self, "params", self.params or {})
        for key, value in (self.params or {}).items():
            if not str(key).isidentifier() or keyword.iskeyword(key):
                raise InputError(f"params.{key} must have a name that Python allows for a variable.")
            try:
                json.dumps(value, allow_nan=False, sort_keys=True)
            except (ValueError, TypeError):
                raise InputError(f"params.{key} must be finite numbers, text, or lists of them.") from None


def collect(params: Params) -> UserCode:
    """Finds the name in the file without running it: a crash at import belongs in the sandbox."""
    where, _, name = params.function.rpartition(":")
    file = read_file(Path(where).expanduser() if where.endswith(".py") else _module_path(where))
    if file.path.suffix == ".py":
        _require_name(file, name)
    return UserCode({0: file}, {"function": name}, Path.cwd())


def load(code: UserCode, _: Task) -> Callable[[Task, Instance], Callable[[Context], None]]:
    def setup(task: Task, instance: Instance) -> Callable[[Context], None]:
        _neighbours.use(str(code.files[0].path.parent), str(code.folder))
        with contextlib.suppress(OSError):
            os.chdir(code.folder)
        where, _, name = task.algorithm["function"].rpartition(":")
        function = getattr(_module(where, code.files[0]), name)
        values = task.algorithm["params"]
        params = _params_class(tuple(values))(**values)

        def solve(context: Context) -> None:
            # Otherwise these would carry on from whichever run this process did before.
            random.seed(context.seed)
            np.random.seed(context.seed % 2**32)
            if function(instance, params, context) is not None and context.solution is None:
                raise TypeError(f"{name} returned a value, which is ignored; call context.report_solution")

        return solve

    return setup


def _module_path(module: str) -> Path:
    """Where `module` would be imported from, found without running its packages."""
    path: Any = [str(Path.cwd()), *sys.path]
    spec = None
    for part in module.split("."):
        found = importlib.machinery.PathFinder.find_spec(part, path)
        # Editable installs may have finders of their own.
        spec = found if found or spec or not part.isidentifier() else importlib.util.find_spec(part)
        if spec is None:
            break
        path = list(spec.submodule_search_locations or [])
    if spec is None or not spec.has_location or spec.origin is None:
        raise InputError(f"algorithm.function: there is no module '{module}'. A file's name must end in .py.")
    return Path(spec.origin)


def _require_name(file: UserFile, name: str) -> None:
    try:
        source = importlib.util.decode_source(file.content)
        symbols = symtable.symtable(source, str(file.path), "exec").get_symbols()
    except (SyntaxError, ValueError) as error:
        raise InputError(f"{file.path} is not valid Python: {error}") from None
    names = [symbol.get_name() for symbol in symbols if symbol.is_assigned() or symbol.is_imported()]
    if name not in names and "import *" not in source:
        raise InputError(f"{file.path} defines no '{name}'. {suggestion(name, names)}")


@cache
def _module(where: str, file: UserFile) -> types.ModuleType:
    in_package = not where.endswith(".py") and ("." in where or file.path.name != f"{where}.py")
    if in_package:
        module = importlib.import_module(where)
        if Path(str(module.__file__)).read_bytes() != file.content:
            raise ImportError(f"{module.__file__} is not the file with which the sweep was planned")
        return module
    # A name of its own, since the file may well be called analysis.py.
    module = types.ModuleType(f"cutlab_user_{_module.cache_info().currsize}")
    module.__file__ = str(file.path)
    sys.modules[module.__name__] = module
    source = importlib.util.decode_source(file.content)
    # For tracebacks on a worker that does not have the file.
    linecache.cache[module.__file__] = len(source), None, source.splitlines(keepends=True), module.__file__
    exec(compile(source, module.__file__, "exec"), vars(module))
    return module


@cache
def _params_class(names: tuple[str, ...]) -> type:
    return make_dataclass("Params", names, frozen=True)
