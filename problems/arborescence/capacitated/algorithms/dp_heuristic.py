"""DPh: the best subtree of a minimum spanning arborescence by dynamic programming, then spanned anew."""

from problems.arborescence.capacitated.loaded import loaded
from problems.context import Context
from problems.engines.capacitated_arborescence.heuristic import dp_heuristic
from problems.instance import Instance
from problems.parameters import Parameters


def solve(instance: Instance, params: Parameters, context: Context) -> None:
    if problem := loaded(instance, context):
        context.report_solution([], 0.0)
        problem.guess(problem.region(), lambda graph: dp_heuristic(graph, limit=1, exchanges=False), context)
