"""Branch-and-cut on the cutset model, with or without multistars, and without reductions."""

from problems.arborescence.capacitated.formulations import Params, formulate
from problems.arborescence.capacitated.loaded import loaded
from problems.context import Context
from problems.engines.formulations.solver import solve_mip
from problems.instance import Instance


def solve(instance: Instance, params: Params, context: Context) -> None:
    solve_mip(formulate(loaded(instance, context), params), context)
