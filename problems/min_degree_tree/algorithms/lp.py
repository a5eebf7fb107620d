"""The linear relaxation of a published model: a bound only."""

from problems.context import Context
from problems.engines.formulations.solver import solve_lp
from problems.instance import Instance
from problems.min_degree_tree.formulations.named import Params, formulate


def solve(instance: Instance, params: Params, context: Context) -> None:
    solve_lp(formulate(instance, params, context), context)
