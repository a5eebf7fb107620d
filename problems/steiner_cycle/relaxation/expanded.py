"""The graph with a hub, vertex n, and what has been fixed in it (section 4.2).

Edge ``m + v`` joins `v` to the hub, and says that the cycle leaves `v` out. One terminal, the anchor, is
always joined to the hub, which makes a solution a 1-tree; that edge counts in no row.
"""

from typing import NamedTuple

import numpy as np

from problems.arrays import Bools, Floats, Ints
from problems.compiled import kernel
from problems.graph.adjacency import Adjacency, undirected
from problems.instance import Instance

# Each deduction holds by itself, so a long chain of them may be left for the next call.
_MOST_PASSES = 20


class Expanded(NamedTuple):
    graph: Adjacency  # of the live edges
    ends: Ints
    costs: Floats
    live: Bools
    forced: Bools
    is_terminal: Bools  # without an entry for the hub
    root: int
    anchor: int


def expand(instance: Instance, root: int, anchor: int) -> Expanded:
    n, m = instance.num_vertices, instance.num_edges
    is_terminal = np.zeros(n, np.bool_)
    is_terminal[instance.terminals] = True
    ends = np.vstack([instance.edges, np.column_stack([np.arange(n), np.full(n, n)])])
    live, forced = np.append(np.ones(m, np.bool_), ~is_terminal), np.zeros(m + n, np.bool_)
    live[m + anchor] = forced[m + anchor] = True
    costs = np.append(instance.costs, np.zeros(n))
    return Expanded(undirected(n + 1, ends), ends, costs, live, forced, is_terminal, root, anchor)


def vertex_fixings(expanded: Expanded) -> tuple[Bools, Bools]:
    """The vertices that must be on the cycle, terminals included, and those that cannot be."""
    hub_edges = slice(-len(expanded.is_terminal), None)
    return expanded.is_terminal | ~expanded.live[hub_edges], ~expanded.is_terminal & expanded.forced[
        hub_edges
    ]


def propagate(expanded: Expanded) -> bool:
    """Fix what follows from the degrees, and drop dead edges from the graph. False if no cycle is left."""
    _, ends, _, live, forced, is_terminal, _, _ = expanded
    n, m = len(is_terminal), len(live) - len(is_terminal)
    for _ in range(_MOST_PASSES):
        before = np.count_nonzero(live) - np.count_nonzero(forced)
        edges = np.flatnonzero(live[:m])
        pairs, is_forced = ends[edges], forced[edges]
        degree, taken = (np.bincount(some.ravel(), minlength=n) for some in (pairs, pairs[is_forced]))
        live[m:][~is_terminal & (taken > 0)] = False
        forced[m:][~is_terminal & (degree < 2)] = True
        needed, removed = vertex_fixings(expanded)
        if (needed & (removed | (degree < 2) | (taken > 2))).any():
            return False
        closed, tight = removed | (taken == 2), needed & (degree == 2)
        live[edges[(closed[pairs[:, 0]] | closed[pairs[:, 1]]) & ~is_forced]] = False
        forced[edges[tight[pairs[:, 0]] | tight[pairs[:, 1]]]] = True
        if (forced & ~live).any():
            return False
        if np.count_nonzero(live) - np.count_nonzero(forced) == before:
            break
    _drop_dead_edges(expanded.graph, live)
    return True


@kernel
def _drop_dead_edges(graph: Adjacency, live: Bools) -> None:
    kept = start = 0
    for vertex in range(len(graph.first) - 1):
        for slot in range(start, graph.first[vertex + 1]):
            if live[graph.edge[slot]]:
                graph.neighbour[kept], graph.edge[kept] = graph.neighbour[slot], graph.edge[slot]
                kept += 1
        start, graph.first[vertex + 1] = graph.first[vertex + 1], kept
