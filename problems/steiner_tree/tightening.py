"""Reductions, dual ascent, heuristics and reduced-cost fixing in turn, each feeding the next."""

import numpy as np

from cutlab.core.context import Context
from cutlab.problems.engines.arborescence.dual_ascent import arc_bounds, dual_ascent
from cutlab.problems.engines.reduced_problem import report_reduced_bound
from cutlab.problems.engines.steiner.multistart import local_optimum
from cutlab.problems.engines.steiner.network import bidirected, connects_terminals
from cutlab.problems.kernels.arrays import Bools
from cutlab.problems.steiner_tree.dynamic.choice import report_cheapest
from cutlab.problems.steiner_tree.reduction.reduced import Reduced
from cutlab.problems.steiner_tree.reduction.rounds import reduce

# A round is idle if it leaves more than this share of the network.
_IDLE_SHARE = 0.9
_SHORT_WORK_AN_EDGE = 12_000


class Tightening:
    """Shrinks a network that may hold a tree cheaper than the context's best, and reports its bounds."""

    def __init__(self, reduced: Reduced, context: Context) -> None:
        self.reduced = reduced
        self._context = context
        self._reduce()

    def run(self, patience: int) -> None:
        """Go on until so many rounds in a row are idle."""
        idle = rounds = 0
        while idle < patience and not self._context.should_stop():
            size, rounds = self.reduced.size, rounds + 1
            self._round()
            # A short try costs about as much as a round, and ever rarer tries waste little.
            if rounds.bit_count() == 1:
                self.enumerate(_SHORT_WORK_AN_EDGE * len(self.reduced.names))
            idle = idle + 1 if self.reduced.size > _IDLE_SHARE * size else 0

    def enumerate(self, work: int) -> None:
        """Close the network by dynamic programming, if one of its kinds needs no more than `work`."""
        if not self._context.should_stop() and report_cheapest(self.reduced, work, self._context):
            self._context.count("dynamic_programmes")
            report_reduced_bound(self._context, np.inf)

    def _round(self) -> None:
        reduced, context = self.reduced, self._context
        network = reduced.network
        root = int(context.rng.choice(network.terminals))
        ascent = dual_ascent(digraph := bidirected(network, root), context)
        report_reduced_bound(context, reduced.offset + ascent.bound)
        if context.should_stop():
            return
        # Good trees lie mostly among the edges that the ascent has paid for in full.
        is_paid = ascent.reduced_costs.reshape(-1, 2).min(axis=1) == 0
        reduced.report(local_optimum(network, np.where(is_paid, network.costs, np.inf), context), context)
        if not context.should_stop():
            bounds = reduced.offset + arc_bounds(digraph, ascent).reshape(-1, 2).min(axis=1)
            self._fix(bounds < context.cutoff())

    def _fix(self, kept: Bools) -> None:
        if not kept.all():
            self._context.count("fixed_edges", len(kept) - int(kept.sum()))
            self.reduced = self.reduced.keeping(kept)
            self._reduce()

    def _reduce(self) -> None:
        if connects_terminals(self.reduced.network):
            self.reduced = reduce(self.reduced, self._context)
            if not self.reduced.is_solved:
                return
            self.reduced.report(self.reduced.names[:0], self._context)
        report_reduced_bound(self._context, np.inf)
