"""Shortest-path arborescences guided by dual ascent, each improved by iterated search."""

from dataclasses import dataclass

import numpy as np

from problems.arborescence.network import Network, network_of
from problems.arborescence.search import improve
from problems.arborescence.steiner_form import root_bounds, rooted_form
from problems.arborescence.trees import Tree, grown, tree_within
from problems.context import Context
from problems.engines.arborescence.dual_ascent import dual_ascent
from problems.instance import Instance
from problems.parameters import Parameters, parameter

_SHAKES = 15


@dataclass(frozen=True)
class Params(Parameters):
    iterations: int = parameter(100, "number of arborescences to build and improve", at_least=1)


def solve(instance: Instance, params: Params, context: Context) -> None:
    network = network_of(instance)
    context.report_solution(*network.single_vertex())
    roots = network.roots
    if len(roots) > 1:
        roots = np.lexsort((-network.prizes, root_bounds(network, context).of_roots))
    best: Tree | None = None
    for iteration in range(params.iterations):
        if context.should_stop():
            return
        # Ever more roots come into the draw, the most promising first.
        root = int(context.rng.choice(roots[: iteration + 1]))
        tree = improve(network, _built(network, root, iteration > 0, context), _SHAKES, context)
        if best is not None and tree.holds[best.root]:
            tree = min(tree, _recombined(network, best, tree, context), key=lambda tree: tree.cost)
        if best is None or tree.cost <= best.cost:
            best = tree
        context.count("iterations")


def _built(network: Network, root: int, perturbed: bool, context: Context) -> Tree:
    rng, count = context.rng, len(network.prizes)
    form = rooted_form(network, root, np.arange(count) == root, rng)
    noise = 1 + 0.2 * perturbed * rng.random() * rng.random(len(form.digraph.costs))
    ascent = dual_ascent(form.digraph._replace(costs=form.digraph.costs * noise), context)
    guide = network.costs + 10 * ascent.reduced_costs[: len(network.costs)]
    return tree_within(network, root, grown(network, root, guide))


def _recombined(network: Network, best: Tree, other: Tree, context: Context) -> Tree:
    """Search among the vertices of both trees."""
    holds = best.holds | other.holds
    kept = np.flatnonzero(holds[network.tails] & holds[network.heads])
    union = network.restricted(kept)
    tree = improve(union, best._replace(arcs=np.searchsorted(kept, best.arcs)), _SHAKES, context)
    return tree._replace(arcs=kept[tree.arcs])
