"""Which dynamic programme suits a network."""

from cutlab.core.context import Context
from cutlab.problems.engines.steiner.network import SteinerNetwork
from cutlab.problems.graph.elimination import elimination_order
from cutlab.problems.kernels.arrays import Ints
from cutlab.problems.steiner_tree.dynamic.decomposition import MAX_WIDTH, cheapest_by_elimination, likely_work
from cutlab.problems.steiner_tree.dynamic.full import cheapest_by_all_sets, full_work, table_bytes
from cutlab.problems.steiner_tree.dynamic.pruned import MAX_TERMINALS, GaveUp, cheapest_tree
from cutlab.problems.steiner_tree.reduction.reduced import Reduced

_MOST_BYTES = 10**9
# With more terminals than this, pruning seldom succeeds, so it gets ever less of the work.
_MANY_TERMINALS = 30
# The two kinds whose work is known beforehand get so many times as much, since they seldom fail.
_PREDICTABLE = 6


def report_cheapest(reduced: Reduced, work: int, context: Context) -> bool:
    """Report a tree that beats the context's best, if there is one. False if `work` does not suffice."""
    try:
        edges = _cheapest_within(reduced.network, context.cutoff() - reduced.offset, work, context)
    except GaveUp:
        return False
    if edges is not None:
        reduced.report(edges, context)
    return True


def _cheapest_within(network: SteinerNetwork, cutoff: float, work: int, context: Context) -> Ints | None:
    """An optimal tree, or perhaps None if none costs less than `cutoff`. Raises GaveUp.

    `work` counts steps of about a nanosecond. The terminals must be connected.
    """
    terminals, memory = (
        len(network.terminals),
        min(_MOST_BYTES, (context.memory_limit or 4 * _MOST_BYTES) // 4),
    )
    if (
        terminals <= MAX_TERMINALS
        and full_work(network) <= _PREDICTABLE * work
        and table_bytes(network) <= memory
    ):
        if (edges := cheapest_by_all_sets(network, context, lambda _: None)) is None:
            raise GaveUp
        return edges
    order = elimination_order(network.graph, MAX_WIDTH, context.time_left)
    if order is not None and likely_work(order) <= _PREDICTABLE * work:
        return cheapest_by_elimination(network, order, 2 * _PREDICTABLE * work, memory, context)
    if terminals > MAX_TERMINALS:
        raise GaveUp
    share = min(1.0, _MANY_TERMINALS / terminals) ** 2
    return cheapest_tree(network, int(network.terminals[0]), cutoff, int(share * work), context)
