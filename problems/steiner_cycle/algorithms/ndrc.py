"""Non-delayed relax-and-cut on 1-trees, with a Lagrangian heuristic and fixing (Barbalho 2014)."""

from dataclasses import dataclass
from typing import Literal

from problems.context import Context
from problems.instance import Instance
from problems.parameters import parameter
from problems.steiner_cycle.construction.builder import Builder
from problems.steiner_cycle.relaxation.phase import OneTreeParams, bound_and_fix, guided


@dataclass(frozen=True)
class Params(OneTreeParams):
    heuristic: Literal["tree", "cycle"] = parameter("tree", "the Lagrangian heuristic: tree or cycle")


def solve(instance: Instance, params: Params, context: Context) -> None:
    builder = Builder(instance, context)
    if not builder.settle():
        bound_and_fix(instance, params, context, guided(builder, params.heuristic, instance), (1, 100))
