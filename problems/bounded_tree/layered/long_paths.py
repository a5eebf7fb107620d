"""Branch-and-bound on minimum spanning trees, for limits so loose that a few exchanges meet them.

A solution lacks some edge of a path that is too long. Branch `i` forbids the path's edge `i` and forces those
before it, and its bound is the cheapest exchange for that edge.
"""

import heapq
import math
from itertools import count
from typing import NamedTuple

import numpy as np

from problems.arrays import Floats, Ints
from problems.compiled import kernel
from problems.context import Context
from problems.engines.remainder import report_remainder_bound
from problems.graph.adjacency import undirected
from problems.graph.shortest_paths import new_search
from problems.graph.spanning_tree import RootedTree, new_tree, prim
from problems.instance import Instance

# The search sees this many edges for each vertex, those of least excess.
_EDGES_A_VERTEX = 4


class _Branch(NamedTuple):
    before: "_Branch | None"
    path: Ints  # its last edge is forbidden and the others are forced


class _Trees:
    """Minimum spanning trees on some edges of a connected instance. A forced edge costs minus infinity."""

    def __init__(self, instance: Instance, edges: Ints) -> None:
        size = instance.num_vertices
        self.pairs, self.costs = instance.edges[edges], instance.costs[edges]
        self._root = instance.root
        self._graph, self._everywhere = undirected(size, self.pairs), np.ones(size, np.bool_)
        self._search, self.tree, self.depth = new_search(size), new_tree(size), np.zeros(size, np.int64)

    def grow(self, costs: Floats) -> Ints:
        """The tree's edges. It hangs from the root, or without one from an end of a longest path."""
        edges = self._grow_from(self._root or 0, costs)
        if self._root is None:
            only_these = np.full(len(costs), np.inf)
            only_these[edges] = 0.0
            self._grow_from(int(self.depth.argmax()), only_these)
        return edges

    def exchanges(self, costs: Floats) -> Floats:
        """By edge, what it costs to take it out of the tree, or to put it in."""
        rises = np.full(len(costs), np.inf)
        _price_exchanges(self.tree, self.depth, self.pairs, costs, rises)
        return rises

    def _grow_from(self, root: int, costs: Floats) -> Ints:
        prim(self._graph, costs, self._everywhere, root, self._search, self.tree)
        _measure_depths(self.tree, self.depth)
        return self.tree.edge[self.tree.order[1:]]


class LongPaths:
    """A search that can be resumed, on a connected instance with two vertices or more."""

    def __init__(self, instance: Instance) -> None:
        whole = _Trees(instance, np.arange(instance.num_edges))
        spanning = whole.grow(instance.costs)
        least = math.fsum(instance.costs[spanning])
        excess = whole.exchanges(instance.costs)
        excess[spanning] = -1.0
        order, size = np.argsort(excess, kind="stable"), _EDGES_A_VERTEX * instance.num_vertices
        # By edge, a bound on the trees that hold it.
        self.edge_bounds: Floats = least + np.maximum(excess, 0.0)
        self._edges = order[:size]
        self._unseen = float(self.edge_bounds[order[size:]].min(initial=np.inf))
        self._trees = _Trees(instance, self._edges)
        self._limit = instance.hops or instance.diameter or 0
        # Among equal bounds the newest branch goes first, which reaches a solution soon.
        self._order = count(0, -1)
        self._queue: list[tuple[float, int, _Branch | None]] = [(least, next(self._order), None)]

    def search(self, nodes: int, context: Context) -> None:
        for _ in range(nodes):
            if not self._queue or self._queue[0][0] >= context.cutoff() or context.time_left() == 0:
                break
            bound, _, branch = heapq.heappop(self._queue)
            self._split(bound, branch, context)
            context.count("spanning_trees")
        report_remainder_bound(context, min(self._unseen, self._queue[0][0] if self._queue else math.inf))

    def _split(self, bound: float, branch: _Branch | None, context: Context) -> None:
        trees, costs, step = self._trees, self._trees.costs.copy(), branch
        while step is not None:
            costs[step.path], costs[step.path[-1]], step = -np.inf, np.inf, step.before
        edges = trees.grow(costs)
        if trees.depth.max() <= self._limit:
            context.report_solution(self._edges[edges], math.fsum(trees.costs[edges]))
            return
        rises, path = trees.exchanges(costs), np.empty(self._limit + 1, np.int64)
        room = min(context.cutoff(), self._unseen) - bound
        _hardest_path(trees.tree, trees.depth, rises, path)
        for place in np.flatnonzero(rises[path] < room).tolist():
            child = _Branch(branch, path[: place + 1])
            heapq.heappush(self._queue, (bound + float(rises[path[place]]), next(self._order), child))


@kernel
def _measure_depths(tree: RootedTree, depth: Ints) -> None:
    depth[tree.order[0]] = 0
    for place in range(1, len(depth)):
        depth[tree.order[place]] = depth[tree.parent[tree.order[place]]] + 1


@kernel
def _price_exchanges(tree: RootedTree, depth: Ints, pairs: Ints, costs: Floats, rises: Floats) -> None:
    _, _, parent, up = tree
    for edge in range(len(costs)):
        low, high = pairs[edge, 0], pairs[edge, 1]
        while low != high and costs[edge] < np.inf:
            if depth[low] < depth[high]:
                low, high = high, low
            if up[low] != edge:
                rise = costs[edge] - costs[up[low]]
                rises[edge], rises[up[low]] = min(rises[edge], rise), min(rises[up[low]], rise)
            low = parent[low]


@kernel
def _hardest_path(tree: RootedTree, depth: Ints, rises: Floats, path: Ints) -> None:
    """Fill `path` with edges down from the root, choosing those with the fewest cheap exchanges."""
    end, least = -1, np.inf
    for start in range(len(depth)):
        if depth[start] == len(path):
            vertex, ease = start, 0.0
            for _ in range(len(path)):
                ease += 1 / (rises[tree.edge[vertex]] + 1e-30)
                vertex = tree.parent[vertex]
            if end < 0 or ease < least:
                end, least = start, ease
    for place in range(len(path) - 1, -1, -1):
        path[place], end = tree.edge[end], tree.parent[end]
