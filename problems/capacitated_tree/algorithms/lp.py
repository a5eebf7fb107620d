"""The linear relaxation of a published model with its cuts, without reductions: a bound only."""

from problems.capacitated_tree.formulations.named import Params, formulate
from problems.context import Context
from problems.engines.formulations.solver import solve_lp
from problems.instance import Instance


def solve(instance: Instance, params: Params, context: Context) -> None:
    solve_lp(formulate(instance, params, context, integer=False), context)
