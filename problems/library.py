"""Solving and generating in the caller's own process."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from problems.catalogue import find_generator, find_problem
from problems.context import Context
from problems.errors import InputError, InvalidSolution, suggestion
from problems.instance import Instance
from problems.parameters import Parameters, parameter
from problems.referee import Referee
from problems.result import Result

if TYPE_CHECKING:
    import networkx as nx


@dataclass(frozen=True)
class _Limits(Parameters):
    seed: int = parameter(0, "seed of the random generator", at_least=0)
    time_limit: float | None = parameter(None, "seconds", above=0)


def solve(
    problem: str,
    instance: "Instance | nx.Graph",
    algorithm: str = "exact",
    *,
    seed: int = 0,
    time_limit: float | None = None,
    **settings: Any,
) -> Result:
    """Run one algorithm and check its answer.

    `settings` are the problem's and the algorithm's, as ``cutlab list`` shows them. There is no sandbox here:
    the algorithm watches the time itself, and its exceptions reach the caller.
    """
    definition = find_problem(problem)
    method = definition.algorithm(algorithm)
    limits = _Limits(seed=seed, time_limit=time_limit)
    known = definition.settings.names() + method.params.names()
    for name in settings.keys() - known:
        raise InputError(f"{problem} with {algorithm} has no setting '{name}'. {suggestion(name, known)}")
    problem_settings, params = (
        kind.from_mapping({name: settings[name] for name in kind.names() if name in settings})
        for kind in (definition.settings, method.params)
    )
    if not isinstance(instance, Instance):
        instance = Instance.from_networkx(instance)
    instance = definition.prepare(instance, problem_settings)

    referee = Referee(definition, instance)
    context = Context(instance, referee.receive, seed=limits.seed, time_limit=limits.time_limit or math.inf)
    try:
        method.solve(instance, params, context)
    except InvalidSolution as error:
        return referee.result("invalid_solution", context.elapsed(), context._counters, str(error))
    reason = "finished" if context.time_left() > 0 else "time_limit"
    return referee.result(reason, context.elapsed(), context._counters)


def generate(generator: str, **params: Any) -> Instance:
    """Make an instance with one of the generators that ``cutlab list`` shows."""
    found = find_generator(generator)
    return found.generate(found.params.from_mapping(params))
