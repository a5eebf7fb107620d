"""What is left of an instance after edges are removed, its directed form, and the way back."""

from dataclasses import dataclass

import numpy as np

from problems.arrays import Floats, Ints
from problems.context import Context
from problems.engines.arborescence.digraph import Digraph
from problems.steiner_tree.construction import edges_of, spanning_tree
from problems.steiner_tree.multistart import local_optima
from problems.steiner_tree.network import Network, bidirected, cost_of, restricted

_TREES_A_POINT = 2


@dataclass(frozen=True)
class Remainder:
    network: Network
    original: Ints  # the instance's number of each edge

    def restricted(self, kept: Ints) -> "Remainder":
        return Remainder(restricted(self.network, kept), self.original[kept])

    def solution(self, edges: Ints) -> tuple[Ints, float]:
        """A tree of the network, as `Context.report_solution` takes it."""
        return self.original[edges], cost_of(self.network, edges)

    def bidirected(self, root: int) -> Digraph:
        return bidirected(self.network, root)

    def decode(self, arc_values: Floats) -> tuple[Ints, float]:
        """A tree that costs no more than the arcs at 1, which connect the terminals."""
        holds = np.zeros_like(self.network.is_terminal)
        holds[self.network.edges[np.flatnonzero(arc_values) // 2]] = True
        return self.solution(edges_of(spanning_tree(self.network, holds, int(self.network.terminals[0]))))

    def tree_near(self, arc_values: Floats, context: Context) -> tuple[Ints, float]:
        """A local optimum that starts from the edges which a fractional point favours."""
        unused = np.maximum(1 - arc_values.reshape(-1, 2).sum(axis=1), 0.0)
        trees = local_optima(self.network, self.network.costs * unused, _TREES_A_POINT, context)
        return min(map(self.solution, trees), key=lambda solution: solution[1])
