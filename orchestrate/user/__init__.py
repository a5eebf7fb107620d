"""The user's own algorithms: a Python function, or any program.

Each module has `Params`, `collect(params)` for the driver, and `load(code, task)` for the solver process.
"""

import importlib
from types import ModuleType

USER_ALGORITHMS = {"python": "orchestrate.user.function", "command": "orchestrate.user.command"}


def user_algorithm(name: str) -> ModuleType:
    return importlib.import_module(USER_ALGORITHMS[name])
