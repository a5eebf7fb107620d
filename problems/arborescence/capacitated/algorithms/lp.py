"""The linear relaxation of the cutset model, with or without multistars: a bound only."""

from problems.arborescence.capacitated.formulations import Params, formulate
from problems.arborescence.capacitated.loaded import loaded
from problems.context import Context
from problems.engines.formulations.solver import solve_lp
from problems.instance import Instance


def solve(instance: Instance, params: Params, context: Context) -> None:
    solve_lp(formulate(loaded(instance, context), params), context)
