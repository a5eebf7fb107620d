"""Exchanges in the spanning tree and annealing, then fixing and branch-and-bound on the layered graph."""

import numpy as np

from problems.arrays import Ints
from problems.bounded_tree.layered.centres import search_centres
from problems.bounded_tree.layered.links import links_of
from problems.bounded_tree.layered.long_paths import LongPaths
from problems.bounded_tree.search.searcher import TreeSearch
from problems.context import Context
from problems.instance import Instance
from problems.parameters import Parameters

_ANNEALINGS = 6
# Of annealing, from the levels of a fractional solution.
_SWEEPS = 100
# Spanning trees to branch on before the annealing, and at most after it.
_FIRST_TREES = 100
_MOST_TREES = 300_000


def solve(instance: Instance, params: Parameters, context: Context) -> None:
    search = TreeSearch(instance, context)
    if not search.start():
        return
    paths = LongPaths(instance)
    paths.search(_FIRST_TREES, context)
    search.search(_ANNEALINGS)
    # The deeper the layered graph, the more it costs and the likelier exchanges are to do without it.
    paths.search(min((instance.num_vertices * search.network.depth) ** 2 // 2000, _MOST_TREES), context)
    if context.should_stop():
        return

    def decode(levels: Ints) -> tuple[Ints, float]:
        search.improve_levels(levels, _SWEEPS)
        assert context.solution is not None
        return context.solution, context.objective

    search_centres(links_of(instance, np.flatnonzero(paths.edge_bounds < context.cutoff())), decode, context)
