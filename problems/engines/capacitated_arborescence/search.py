"""The exact search over sets of vertices.

Under nearly symmetric costs the most rewarding vertex anchors all trees that hold it and then leaves the
graph, so that the bounds of the later anchors no longer count on it. Otherwise each root is an anchor.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from problems import clock
from problems.arrays import Ints
from problems.engines.capacitated_arborescence.ascent import Ascent, new_ascent
from problems.engines.capacitated_arborescence.bounds import FREE, OUT, REQUIRED, Anchored, examine
from problems.engines.capacitated_arborescence.branching import Goal, branch, new_stack
from problems.engines.capacitated_arborescence.digraph import Arborescences, Digraph, blank, cheapest
from problems.engines.capacitated_arborescence.symmetry import undirected

# Seconds after the deadline in which the anchors that were not reached still get a proper bound.
_GRACE = 0.1


class Outcome(NamedTuple):
    found: Arborescences  # below the threshold, the cheapest first, no two on the same vertices
    bound: float  # no arborescence is cheaper; at most the threshold
    complete: bool
    nodes: int


def search(
    graph: Digraph,
    threshold: float = math.inf,
    limit: int = 100,
    *,
    seconds: float = math.inf,
    max_nodes: float = math.inf,
    exhaustive: bool = False,
    step: float = 0.0,
) -> Outcome:
    """The cheapest arborescence below `threshold`, and up to `limit` in all of those met on the way.

    With `exhaustive`, the best arborescence of every set of vertices that is below `threshold`; the search
    is incomplete if there are more than `limit`. Improvements of up to `step` are not sought.
    """
    deadline, count = clock.now() + seconds, len(graph.entry)
    work, stack, parts = new_ascent(count + 1), new_stack(count + 1), [blank(0, count)]
    goal = Goal(float(threshold), float(threshold), -math.inf if exhaustive else float(step))
    batch = min(256, 1 + 10**8 // (1 + count**3))
    nodes, held, price, open_bound, stopped = 0, 0, 0.0, math.inf, False
    for problem, states in _anchors(graph):
        if clock.now() > deadline + _GRACE:
            open_bound = min(open_bound, _crude_bound(graph))
            break
        price, bound = _first_bound(problem, work, states, price, goal.cutoff, deadline)
        stack.states[0], stack.bounds[0], stack.prices[0], stack.untried[0] = states, bound, price, True
        depth = int(bound < goal.cutoff)
        while depth and not stopped:
            if clock.now() >= deadline or nodes >= max_nodes or (exhaustive and held > limit):
                stopped = True
                break
            found = blank(int(min(batch, max_nodes - nodes + 1)), count)
            depth, examined, cutoff = branch(graph, problem, work, stack, depth, goal, found)
            goal, nodes = goal._replace(cutoff=cutoff), nodes + examined
            if (found.costs < threshold).any():
                parts.append(cheapest([found], threshold, batch))
                held += len(parts[-1].costs)
            if held > 2 * limit + 1000 or (exhaustive and held > limit):
                parts = [cheapest(parts, threshold, limit + 1)]
                held = len(parts[0].costs)
        open_bound = min(open_bound, stack.bounds[:depth].min(initial=math.inf))
    found = cheapest(parts, threshold, limit + 1)
    bound = min(open_bound, goal.cutoff, found.costs.min(initial=math.inf))
    complete = open_bound >= goal.cutoff and not (exhaustive and len(found.costs) > limit)
    return Outcome(Arborescences(found.costs[:limit], found.parents[:limit]), float(bound), complete, nodes)


def _anchors(graph: Digraph) -> Iterator[tuple[Anchored, Ints]]:
    """Each problem, with the first states of its vertices, is valid until the next is asked for."""
    count, relaxed = len(graph.entry), undirected(graph)
    incoming, demands = np.full((count + 1, count + 1), np.inf), np.append(graph.demands, 0.0)
    incoming[:count, :count] = (graph.costs if relaxed is None else relaxed.costs).T
    states = np.append(np.where(graph.demands <= graph.capacity, FREE, OUT), REQUIRED)
    if relaxed is None:
        order = np.argsort(graph.entry + graph.costs.min(axis=1, initial=np.inf), kind="stable")
        order = order[graph.entry[order] < np.inf]
    else:
        incoming[count, :count] = relaxed.exits
        order = np.argsort(relaxed.costs.min(axis=0), kind="stable")
        order = order[states[order] == FREE]
    for anchor in order.tolist():
        if relaxed is None:
            incoming[count] = np.where(np.arange(count + 1) == anchor, graph.entry[anchor], np.inf)
        offset = 0.0 if relaxed is None else -float(relaxed.prizes[anchor])
        states[anchor] = REQUIRED
        yield Anchored(incoming, demands, graph.capacity, anchor, offset), states.copy()
        states[anchor] = FREE if relaxed is None else OUT


def _first_bound(
    problem: Anchored, work: Ascent, states: Ints, price: float, cutoff: float, deadline: float
) -> tuple[float, float]:
    """A line search for the price of demand, on which the bound depends sharply. Gives both."""
    verdict = examine(problem, work, states.copy(), price, cutoff)
    bound, factor = verdict.bound, 1.3 if verdict.price > price else 1 / 1.3
    trial = max(verdict.price, price * factor) if factor > 1 else price * factor
    for _ in range(12):
        if bound >= cutoff or abs(factor - 1) < 0.03 or trial == price or clock.now() >= deadline:
            break
        if (other := examine(problem, work, states.copy(), trial, -math.inf).bound) > bound:
            price, bound = trial, other
        elif price == 0:
            trial /= 3
            continue
        else:
            factor **= -0.5
        trial = price * factor
    return price, bound


def _crude_bound(graph: Digraph) -> float:
    """The cheapest root, and a fractional knapsack of the vertices by their cheapest arcs."""
    gains = np.maximum(-graph.costs.min(axis=0), 0.0)
    heavy = graph.demands > 0
    prices = np.append(gains[heavy] / graph.demands[heavy], 0.0)
    totals = prices * graph.capacity + np.maximum(gains - prices[:, None] * graph.demands, 0.0).sum(axis=1)
    return float(graph.entry.min() - totals.min())
