"""Branch-and-cut on directed cuts, after local search, dual ascent and reduced-cost fixing."""

import numpy as np

from problems.context import Context
from problems.engines.arborescence.dual_ascent import arc_bounds, dual_ascent
from problems.engines.arborescence.solver import solve_arborescence
from problems.engines.remainder import report_remainder_bound
from problems.instance import Instance
from problems.parameters import Parameters
from problems.steiner_tree.multistart import local_optima
from problems.steiner_tree.network import connects_terminals, network_to_solve
from problems.steiner_tree.remainder import Remainder

_FIRST_TREES = 2
_TREES_A_ROOT = 10
# Fixing ends after this many roots in a row that each remove under a twentieth of the edges.
_IDLE_ROOTS = 4


def solve(instance: Instance, params: Parameters, context: Context) -> None:
    if (network := network_to_solve(instance, context)) is None:
        return
    remainder = Remainder(network, np.arange(instance.num_edges))
    for edges in local_optima(network, network.costs, _FIRST_TREES, context):
        context.report_solution(*remainder.solution(edges))
    remainder, root = _fix_edges(remainder, context)
    if not context.should_stop():
        solve_arborescence(
            remainder.bidirected(root),
            context,
            remainder.decode,
            lambda values: remainder.tree_near(values, context),
        )


def _fix_edges(remainder: Remainder, context: Context) -> tuple[Remainder, int]:
    """Remove edges that no cheaper tree uses, by dual ascent from several roots, and name the best root."""
    best_root, best_bound, idle = int(remainder.network.terminals[0]), -np.inf, 0
    while idle < _IDLE_ROOTS and not context.should_stop():
        network = remainder.network
        digraph = remainder.bidirected(int(context.rng.choice(network.terminals)))
        ascent = dual_ascent(digraph, context)
        report_remainder_bound(context, ascent.bound)
        if context.should_stop():
            break
        if ascent.bound > best_bound:
            best_root, best_bound = digraph.root, ascent.bound

        # Good trees lie mostly among the edges that the ascent has paid for in full.
        is_paid = ascent.reduced_costs.reshape(-1, 2).min(axis=1) == 0
        paid = remainder.restricted(np.flatnonzero(is_paid))
        for edges in local_optima(paid.network, paid.network.costs, _TREES_A_ROOT, context):
            context.report_solution(*paid.solution(edges))

        kept = np.flatnonzero(arc_bounds(digraph, ascent).reshape(-1, 2).min(axis=1) < context.cutoff())
        context.count("fixed_edges", len(network.edges) - len(kept))
        idle = idle + 1 if len(kept) > 0.95 * len(network.edges) else 0
        remainder = remainder.restricted(kept)
        if not connects_terminals(remainder.network):
            report_remainder_bound(context, np.inf)
    return remainder, best_root
