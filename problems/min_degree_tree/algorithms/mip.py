"""A published integer model."""

from problems.context import Context
from problems.engines.formulations.solver import solve_mip
from problems.instance import Instance
from problems.min_degree_tree.formulations.named import Params, formulate


def solve(instance: Instance, params: Params, context: Context) -> None:
    solve_mip(formulate(instance, params, context), context)
