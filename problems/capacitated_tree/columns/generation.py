"""Column generation from the first master to its bound, with either kind of pricing."""

import contextlib
import math
from collections.abc import Iterator

from problems.capacitated_tree.columns.cmap_pricing import CmapPricing, Iteration
from problems.capacitated_tree.columns.master import Master
from problems.capacitated_tree.columns.network import network_of
from problems.capacitated_tree.columns.qarb_pricing import distinct_rounds, qarb_rounds
from problems.capacitated_tree.columns.states import all_states, has_room_for_states
from problems.capacitated_tree.search.searcher import BranchSearch
from problems.capacitated_tree.trees import settle
from problems.context import Context
from problems.instance import Instance


def pricing_problems(instance: Instance, max_nodes: float = math.inf) -> Iterator[Iteration]:
    """The iterations of `cmap` pricing on a prepared instance, which are the same at every call.

    An exact search runs only when the iteration after it is asked for, and examines at most `max_nodes`.
    """
    context = Context(instance, lambda _: None)
    if not settle(instance, context):
        yield from _cmap_pricing(instance, first_master(instance, context), None).iterations(max_nodes)


def first_master(instance: Instance, context: Context) -> Master:
    """It holds the branches of the tree of Esau and Williams, if they find one."""
    BranchSearch(instance, context).construct()
    return Master(network_of(instance), instance, context)


def bound_by_branches(instance: Instance, master: Master, exact_calls: int | None) -> None:
    pricing = _cmap_pricing(instance, master, exact_calls)
    with contextlib.suppress(TimeoutError):
        for _ in pricing.iterations():
            master.report(master.centre.value)
    master.report(master.centre.value)
    master.context.count("converged", pricing.converged)


def bound_by_qarbs(master: Master) -> None:
    states = all_states(master.network)
    for _ in qarb_rounds(master, states):
        master.report(master.centre.value)
    master.keep_branches(~master.branches.repeat(master.branches.arcs))
    for _ in distinct_rounds(master, states):
        master.report(master.centre.value)
    master.context.count("converged")


def _cmap_pricing(instance: Instance, master: Master, exact_calls: int | None) -> CmapPricing:
    """Q-arbs come first: they quickly give a bound, and duals to stabilise around."""
    states = all_states(master.network) if has_room_for_states(master.network) else None
    if states is not None:
        for _ in qarb_rounds(master, states):
            master.report(master.centre.value)
        master.keep_branches(~master.branches.repeat(master.network.heads[master.branches.arcs]))
    return CmapPricing(instance, master, states, exact_calls)
