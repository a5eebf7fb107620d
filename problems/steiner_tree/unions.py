"""The search of a union of trees. A large one is narrowed until dynamic programming solves it.

Bosman (2015) merges trees over a tree decomposition. Here the union loses edges only where its bags are wide.
"""

import numpy as np

from cutlab.core.context import Context
from cutlab.problems.engines.steiner.construction import edges_of, shortest_path_tree
from cutlab.problems.engines.steiner.network import SteinerNetwork, restricted, within
from cutlab.problems.graph.elimination import elimination_order
from cutlab.problems.kernels.arrays import Bools, Ints
from cutlab.problems.steiner_tree.dynamic.choice import report_cheapest
from cutlab.problems.steiner_tree.proving import recombine
from cutlab.problems.steiner_tree.reduction.reduced import Reduced
from cutlab.problems.steiner_tree.reduction.rounds import reduce

# In edges. A smaller union than the first is quickly searched whole; a wide one above the second not at all.
_LARGE, _HUGE = 3000, 40_000
# Bags wider than the first lose edges, until none is wider than the second. The third is hopeless.
_THINNED_WIDTH, _NARROW_WIDTH, _HOPELESS_WIDTH = 7, 8, 30
# The share of a wide bag's edges that go in one pass, and the most of all edges that may go.
_DROPPED_A_PASS, _MOST_DROPPED = 0.4, 0.1
_WORK_AN_EDGE = 30_000


def search_union(network: SteinerNetwork, holds: Bools, context: Context) -> bool:
    """Look for a cheaper tree among the vertices `holds`, which include the best tree's.

    Returns whether the search ran to its end, if only on a narrowed union.
    """
    union = Reduced.unreduced(network).keeping(within(network, holds))
    if len(union.names) > _LARGE:
        union = reduce(union, context)
    if len(union.names) > _LARGE and not union.is_solved:
        if _search_narrowed(union, context):
            return True
        if len(union.names) > _HUGE:
            return False
    part = recombine(union, context)
    return part.bound >= part.cutoff()


def _search_narrowed(union: Reduced, context: Context) -> bool:
    if (kept := _narrowed(union.network, _spine(union, context), context)) is None:
        return False
    narrow = union.keeping(kept)
    if is_full := report_cheapest(narrow, _WORK_AN_EDGE * len(narrow.names), context):
        context.count("recombinations")
    return is_full


def _narrowed(network: SteinerNetwork, spine: Bools, context: Context) -> Bools | None:
    """Edges with a narrow tree decomposition, the `spine` among them. None if too many would have to go."""
    kept = np.ones_like(spine)
    while kept.mean() >= 1 - _MOST_DROPPED:
        graph = restricted(network, np.flatnonzero(kept)).graph
        if (order := elimination_order(graph, _HOPELESS_WIDTH, context.time_left)) is None:
            return None
        if order.widths.max() <= _NARROW_WIDTH:
            return kept
        if not len(spare := _nearest_edges(network, order.widths > _THINNED_WIDTH, kept & ~spine)):
            return None
        kept[context.rng.choice(spare, 1 + int(_DROPPED_A_PASS * len(spare)), replace=False)] = False
    return None


def _nearest_edges(network: SteinerNetwork, near: Bools, allowed: Bools) -> Ints:
    """The allowed edges at the fewest hops from `near`. A bag can be wide through edges further off."""
    while True:
        touching = near[network.edges].any(axis=1)
        found, ends = np.flatnonzero(touching & allowed), network.edges[touching]
        if len(found) or near[ends].all():
            return found
        near[ends] = True


def _spine(union: Reduced, context: Context) -> Bools:
    """What the reductions have left of the best tree, with the edges that connect its terminals again."""
    network, spine = union.network, union.made_of(context.solution)
    spine[edges_of(shortest_path_tree(network, network.costs * ~spine, int(network.terminals[0])))] = True
    return spine
