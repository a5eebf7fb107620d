"""A lower bound, reduced costs and tight cuts, without an LP.

Wong 1984, "A dual ascent approach for Steiner tree problems on a directed graph". Each step takes the
vertices that reach a terminal by arcs of zero reduced cost, and raises the dual value of the cut into them.
Small cuts go first.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from problems.arrays import Bools, Floats, Ints
from problems.compiled import kernel
from problems.context import Context
from problems.engines.arborescence.digraph import Digraph
from problems.graph.heap import Heap, new_heap, pop, push
from problems.graph.shortest_paths import distances

# About how many arcs are visited between two looks at the clock.
_BATCH_WORK = 10_000_000
# Room for the vertex sets of the cuts. Those that do not fit still count in the bound.
_LOG_SIZE = 1_000_000


class Ascent(NamedTuple):
    bound: float  # infinite if the root does not reach every terminal
    reduced_costs: Floats
    log: Ints  # the vertices inside each cut, followed by -1

    def cuts(self) -> list[Ints]:
        """The vertex sets whose entering arcs have a positive dual value."""
        ends = np.flatnonzero(self.log < 0).tolist()
        return [self.log[before + 1 : end] for before, end in pairwise([-1, *ends])]


class _State(NamedTuple):
    reduced_costs: Floats
    active: Heap  # terminals that are yet to be reached, by the last known size of their cut
    inside: Bools
    members: Ints
    cut: Ints
    log: Ints
    logged: Ints  # one number


def dual_ascent(digraph: Digraph, context: Context) -> Ascent:
    """Ascend until every terminal is reached. If time is up before, the result is weaker but valid."""
    count = len(digraph.is_required)
    arrays = (np.empty(size, np.int64) for size in (count, len(digraph.costs), _LOG_SIZE))
    members, cut, log = arrays
    inside, logged = np.zeros(count, np.bool_), np.zeros(1, np.int64)
    state = _State(digraph.costs.copy(), new_heap(count), inside, members, cut, log, logged)
    for terminal in digraph.terminals.tolist():
        push(state.active, terminal, 0.0)
    bound = 0.0
    while state.active.size[0] > 0 and bound < np.inf and context.time_left() > 0:
        bound += _ascend(digraph, state)
    return Ascent(bound, state.reduced_costs, log[: logged[0]].copy())


def arc_bounds(digraph: Digraph, ascent: Ascent) -> Floats:
    """For each arc, a lower bound on the arborescences that use it and have only terminals as leaves."""
    from_root = distances(digraph.outgoing, ascent.reduced_costs, np.array([digraph.root]))
    to_terminal = distances(digraph.incoming, ascent.reduced_costs, digraph.terminals)
    bounds = ascent.bound + from_root[digraph.tails] + ascent.reduced_costs + to_terminal[digraph.heads]
    return np.where(digraph.heads == digraph.root, np.inf, bounds)


@kernel
def _ascend(digraph: Digraph, state: _State) -> float:
    """Take a batch of steps, and return what they add to the bound."""
    gain, work = 0.0, 0
    while state.active.size[0] > 0 and work < _BATCH_WORK:
        terminal = pop(state.active)
        size, arcs, visited = _find_cut(digraph, state, terminal)
        work += visited
        if arcs == 0:
            return np.inf
        if arcs < 0:
            continue
        # Some slack in the order spares most searches whose only result is that another cut is smaller.
        if state.active.size[0] == 0 or arcs <= 1.25 * state.active.keys[0]:
            gain += _raise_cut(state, size, arcs)
        push(state.active, terminal, float(arcs))
    return gain


@kernel
def _find_cut(digraph: Digraph, state: _State, terminal: int) -> tuple[int, int, int]:
    """Fill `members` and `cut`, and return their lengths and the work done.

    The cut has length -1 if the root or an active terminal reaches this one, which then needs no more steps.
    """
    reduced_costs, active, inside, members, cut, _, _ = state
    first, neighbour, edge = digraph.incoming
    members[0], inside[terminal] = terminal, True
    size, done, seen, reached = 1, 0, 0, False
    while done < size and not reached:
        for slot in range(first[members[done]], first[members[done] + 1]):
            tail = neighbour[slot]
            if inside[tail]:
                continue
            if reduced_costs[edge[slot]] > 0:
                cut[seen] = edge[slot]
                seen += 1
            else:
                members[size], inside[tail] = tail, True
                size += 1
                reached = reached or tail == digraph.root or active.place[tail] >= 0
        done += 1
    arcs = 0
    for index in range(seen):
        if not inside[digraph.tails[cut[index]]]:
            cut[arcs] = cut[index]
            arcs += 1
    for index in range(size):
        inside[members[index]] = False
    return size, -1 if reached else arcs, size + seen


@kernel
def _raise_cut(state: _State, size: int, arcs: int) -> float:
    reduced_costs, _, _, members, cut, log, logged = state
    step = np.inf
    for index in range(arcs):
        step = min(step, reduced_costs[cut[index]])
    for index in range(arcs):
        reduced_costs[cut[index]] -= step
    if logged[0] + size < len(log):
        for index in range(size):
            log[logged[0] + index] = members[index]
        log[logged[0] + size] = -1
        logged[0] += size + 1
    return step
