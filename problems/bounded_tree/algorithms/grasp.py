"""Restarts of simulated annealing on the levels of vertices, each followed by descent."""

from dataclasses import dataclass

from problems.bounded_tree.search.searcher import TreeSearch
from problems.context import Context
from problems.instance import Instance
from problems.parameters import Parameters, parameter


@dataclass(frozen=True)
class Params(Parameters):
    iterations: int = parameter(36, "number of annealing runs", at_least=1)


def solve(instance: Instance, params: Params, context: Context) -> None:
    search = TreeSearch(instance, context)
    if search.start():
        search.search(params.iterations)
