"""The linear relaxation of the GSEC model (Barbalho 2014, section 2.3): a bound only."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from problems.context import Context
from problems.instance import Instance
from problems.parameters import Parameters, parameter
from problems.steiner_cycle.feasibility import usable_edges
from problems.steiner_cycle.polytope.linear import solve_linear
from problems.steiner_cycle.polytope.subgraph import Subgraph


@dataclass(frozen=True)
class Params(Parameters):
    formulation: Literal["gsec"] = parameter("gsec", "the model: gsec")


def solve(instance: Instance, params: Params, context: Context) -> None:
    if not usable_edges(instance).any():
        context.report_infeasible()
        return
    solve_linear(Subgraph(instance, np.arange(instance.num_edges)), context, instance.costs, [], False)
