"""The Steiner tree problem: the cheapest tree that holds every terminal. Costs are not negative."""

import math

from problems.arrays import Ints
from problems.checking import require_nonnegative_undirected, tree_vertices
from problems.errors import InvalidSolution
from problems.instance import Instance
from problems.parameters import Parameters
from problems.problem import Problem
from problems.steiner_tree import generator


def prepare(instance: Instance, _: Parameters) -> Instance:
    require_nonnegative_undirected(instance, "stp")
    return instance


def check(instance: Instance, edges: Ints) -> float:
    terminals = instance.terminals.tolist()
    # A tree without edges is a single vertex, which may be any one terminal.
    spanned = tree_vertices(instance, edges) or set(terminals[:1])
    for terminal in terminals:
        if terminal not in spanned:
            raise InvalidSolution(f"terminal {instance.ids[terminal]!r} is not in the tree")
    return math.fsum(instance.costs[edges])


STP = Problem(
    name="stp",
    summary="Steiner tree: the cheapest tree that holds every terminal",
    settings=Parameters,
    prepare=prepare,
    check=check,
    example=lambda: generator.generate(generator.Params(vertices=30, edges=90, terminals=10)),
    algorithms="problems.steiner_tree.algorithms",
)
