"""Randomised tree construction: vertices join in random order by their cheapest edge, then descent."""

from problems.bounded_tree.search.restarts import ConstructionParams, construct_many
from problems.context import Context
from problems.instance import Instance

Params = ConstructionParams


def solve(instance: Instance, params: Params, context: Context) -> None:
    construct_many(instance, params, context, greedy=False)
