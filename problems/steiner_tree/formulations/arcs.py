"""A network as a digraph."""

from problems.engines.arborescence.digraph import Digraph, new_digraph
from problems.steiner_tree.network import Network


def both_ways(network: Network, root: int) -> Digraph:
    """Edge `e` becomes the arcs ``2 e`` and ``2 e + 1``."""
    tails, heads = network.edges.ravel(), network.edges[:, ::-1].ravel()
    return new_digraph(
        len(network.is_terminal), tails, heads, network.costs.repeat(2), root, network.terminals
    )
