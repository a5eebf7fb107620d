"""Non-delayed relax-and-cut on arborescences with jump inequalities (Zaubzer 2008)."""

from problems.bounded_tree.relaxation.phase import solve_by_jumps
from problems.bounded_tree.relaxation.subproblem import JumpParams as Params
from problems.context import Context
from problems.instance import Instance


def solve(instance: Instance, params: Params, context: Context) -> None:
    solve_by_jumps(instance, params, context, delayed=False)
