"""Shortest-path trees under perturbed costs, each improved by iterated local search."""

from dataclasses import dataclass

from problems.context import Context
from problems.instance import Instance
from problems.parameters import Parameters, parameter
from problems.steiner_tree.multistart import local_optima
from problems.steiner_tree.network import cost_of, network_to_solve


@dataclass(frozen=True)
class Params(Parameters):
    iterations: int = parameter(100, "number of locally optimal trees to visit", at_least=1)


def solve(instance: Instance, params: Params, context: Context) -> None:
    if (network := network_to_solve(instance, context)) is None:
        return
    for edges in local_optima(network, network.costs, params.iterations, context):
        context.report_solution(edges, cost_of(network, edges))
        context.count("iterations")
