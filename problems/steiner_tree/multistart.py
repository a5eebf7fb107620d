"""Randomised construction followed by local search, on any network whose terminals are connected."""

from collections.abc import Iterator

import numpy as np

from problems.arrays import Floats, Ints
from problems.context import Context
from problems.steiner_tree.construction import edges_of, shortest_path_tree
from problems.steiner_tree.local_search import descend
from problems.steiner_tree.network import Network


def local_optimum(network: Network, guide: Floats, context: Context) -> Ints:
    """The edges of a tree that is built under the costs `guide` and improved under the true ones."""
    tree = shortest_path_tree(network, guide, int(context.rng.choice(network.terminals)))
    descend(network, tree, context)
    return edges_of(tree)


def local_optima(network: Network, guide: Floats, iterations: int, context: Context) -> Iterator[Ints]:
    """One tree from `guide` itself, even if time is up, then more from perturbed costs."""
    yield local_optimum(network, guide, context)
    for _ in range(iterations - 1):
        if context.should_stop():
            return
        yield local_optimum(network, _perturbed(network, guide, context.rng), context)


def _perturbed(network: Network, guide: Floats, rng: np.random.Generator) -> Floats:
    """Noise by vertex, since what sets trees apart is the vertices that they use."""
    factors = 1 + rng.random() * rng.uniform(-1, 1, len(network.is_terminal))
    return guide * (factors[network.edges[:, 0]] + factors[network.edges[:, 1]])
