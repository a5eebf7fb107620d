"""The bound from which an exact method may discard a branch, an edge or the rest of its work."""

from problems.context import Context


def pruning_bound(context: Context) -> float:
    """`Context.cutoff` without its absolute slack, which would hide better solutions where costs are tiny."""
    if context._integral or context.solution is None:
        return context.cutoff()
    return max(context.cutoff(), context.objective - 1e-9 * abs(context.objective))


def is_over(context: Context) -> bool:
    """Whether time is up, or the bound has met the best solution."""
    return context.bound >= pruning_bound(context) or context.time_left() == 0


def report_remainder_bound(context: Context, bound: float) -> None:
    """Report a bound, perhaps infinite, on a remainder that holds an optimum unless the incumbent is one."""
    bound = min(bound, context.objective)
    if bound == float("inf"):
        context.report_infeasible()
    else:
        context.report_bound(bound)
