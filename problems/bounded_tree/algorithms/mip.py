"""A published integer model, without reductions."""

from problems.bounded_tree.formulations.named import Params, formulate
from problems.context import Context
from problems.engines.formulations.solver import solve_mip
from problems.instance import Instance


def solve(instance: Instance, params: Params, context: Context) -> None:
    solve_mip(formulate(instance, params, context), context)
