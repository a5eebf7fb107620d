"""Ant colony optimisation on the levels of vertices, with descent on every ant's tree."""

from problems.bounded_tree.search.colony import Colony, ColonyParams
from problems.bounded_tree.search.searcher import TreeSearch
from problems.context import Context
from problems.instance import Instance

Params = ColonyParams


def solve(instance: Instance, params: Params, context: Context) -> None:
    search = TreeSearch(instance, context)
    if search.start():
        Colony(search, params).run(params.iterations)
