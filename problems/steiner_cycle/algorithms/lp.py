"""The linear relaxation of the GSEC model (Barbalho 2014, section 2.3): a bound only."""

from problems.context import Context
from problems.engines.formulations.solver import solve_lp
from problems.instance import Instance
from problems.steiner_cycle.polytope.named import Params, formulate


def solve(instance: Instance, params: Params, context: Context) -> None:
    solve_lp(formulate(instance, params, context), context)
