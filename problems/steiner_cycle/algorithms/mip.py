"""Plain branch-and-cut on the GSEC model of the whole graph (Barbalho 2014, chapter 6)."""

import numpy as np

from problems.context import Context
from problems.engines.branch_and_cut.solver import branch_and_cut
from problems.instance import Instance
from problems.steiner_cycle.algorithms.lp import Params
from problems.steiner_cycle.feasibility import usable_edges
from problems.steiner_cycle.polytope.integer import gsec_model
from problems.steiner_cycle.polytope.subgraph import Subgraph


def solve(instance: Instance, params: Params, context: Context) -> None:
    if not usable_edges(instance).any():
        context.report_infeasible()
        return
    graph = Subgraph(instance, np.arange(instance.num_edges))
    branch_and_cut(gsec_model(graph), context, graph.decode)
