"""Network-design problems and their algorithms, as a plain library.

>>> import networkx as nx, problems
>>> problems.solve("stp", problems.Instance.from_networkx(nx.path_graph(4), terminals=[0, 2])).objective
2.0

The names in ``__all__`` are public and stay stable. Every submodule is private.
"""

from problems.context import Context
from problems.errors import InputError, InputWarning
from problems.formats import load, load_all
from problems.instance import Instance
from problems.library import generate, solve
from problems.result import Result

__all__ = [
    "Context",
    "InputError",
    "InputWarning",
    "Instance",
    "Result",
    "generate",
    "load",
    "load_all",
    "solve",
]
