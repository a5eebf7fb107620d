"""Plain branch-and-cut on the GSEC model of the whole graph (Barbalho 2014, chapter 6)."""

from problems.context import Context
from problems.engines.formulations.solver import solve_mip
from problems.instance import Instance
from problems.steiner_cycle.polytope.named import Params, formulate


def solve(instance: Instance, params: Params, context: Context) -> None:
    solve_mip(formulate(instance, params, context), context)
