"""Reductions and heuristics, then dynamic programming if terminals are few, then branch-and-cut."""

import numpy as np

from problems.arrays import Floats, Ints
from problems.context import Context
from problems.engines.arborescence.solver import solve_arborescence
from problems.instance import Instance
from problems.parameters import Parameters
from problems.steiner_tree.construction import edges_of, shortest_path_tree
from problems.steiner_tree.network import cost_of, network_to_solve
from problems.steiner_tree.reduction.reduced import Reduced
from problems.steiner_tree.reduction.regions import regions_of
from problems.steiner_tree.remainder import Remainder
from problems.steiner_tree.tightening import Tightening

_IDLE_ROUNDS = 4
_ROOTS = 12
# The allowance of dynamic programming grows with the LP that it would spare. Many terminals defeat it.
_WORK_AN_EDGE = 6_000_000
_MOST_WORK = 8_000_000_000
_MANY_TERMINALS = 40


def solve(instance: Instance, params: Parameters, context: Context) -> None:
    if (network := network_to_solve(instance, context)) is None:
        return
    edges = edges_of(shortest_path_tree(network, network.costs, int(context.rng.choice(network.terminals))))
    context.report_solution(edges, cost_of(network, edges))
    if context.should_stop():
        return
    # A spanning tree of the terminals' distances costs at most twice the optimum.
    regions = regions_of(network)
    context.report_bound(regions.length[regions.link >= 0].sum() / 2)

    tightening = Tightening(Reduced.whole(network), context, complete=True)
    tightening.run(_IDLE_ROUNDS)
    if not tightening.is_open:
        return
    root, left = tightening.best_root(_ROOTS), tightening.reduced.network
    work = min(_MOST_WORK, _WORK_AN_EDGE * len(left.edges))
    tightening.enumerate(root, work if len(left.terminals) <= _MANY_TERMINALS else work // 20)
    if tightening.is_open:
        _branch_and_cut(tightening.reduced, root, context)


def _branch_and_cut(reduced: Reduced, root: int, context: Context) -> None:
    remainder = Remainder(reduced.network, np.arange(len(reduced.network.edges)))

    def decode(values: Floats) -> tuple[Ints, float]:
        return reduced.solution(remainder.decode(values)[0])

    def tree_near(values: Floats) -> tuple[Ints, float] | None:
        edges, cost = remainder.tree_near(values, context)
        return reduced.solution(edges) if reduced.offset + cost < context.objective else None

    solve_arborescence(remainder.bidirected(root), context, decode, tree_near, offset=reduced.offset)
