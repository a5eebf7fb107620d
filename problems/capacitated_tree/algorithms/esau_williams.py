"""The savings construction of Esau and Williams, with a minimum spanning tree on each branch."""

from problems.capacitated_tree.search.searcher import BranchSearch
from problems.capacitated_tree.trees import settle
from problems.context import Context
from problems.instance import Instance
from problems.parameters import Parameters


def solve(instance: Instance, params: Parameters, context: Context) -> None:
    if not settle(instance, context):
        BranchSearch(instance, context).construct()
