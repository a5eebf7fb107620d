"""A published integer model, without reductions."""

from problems.arborescence.formulations.named import Params, formulate
from problems.arborescence.network import network_of
from problems.context import Context
from problems.engines.formulations.solver import solve_mip
from problems.instance import Instance


def solve(instance: Instance, params: Params, context: Context) -> None:
    solve_mip(formulate(network_of(instance), params), context)
