"""Restarts of annealing with exchanges between branches, and set partitioning over the branches seen."""

from dataclasses import dataclass

from problems.capacitated_tree.search.searcher import BranchSearch
from problems.capacitated_tree.trees import settle
from problems.context import Context
from problems.instance import Instance
from problems.parameters import Parameters, parameter


@dataclass(frozen=True)
class Params(Parameters):
    iterations: int = parameter(16, "number of annealing runs", at_least=1)


def solve(instance: Instance, params: Params, context: Context) -> None:
    if not settle(instance, context):
        BranchSearch(instance, context).run(params.iterations)
