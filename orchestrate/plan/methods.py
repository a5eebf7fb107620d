"""The method that a config's ``algorithm`` group names."""

from orchestrate.plan.run import Method
from orchestrate.user import USER_ALGORITHMS, user_algorithm
from problems.catalogue import PROBLEMS, find_problem
from problems.errors import InputError, suggestion
from problems.parameters import Parameters
from problems.problem import Problem


def has_algorithm(problem: Problem, name: str) -> bool:
    """Whether the pair exists. A name that no problem has is an error."""
    if name in USER_ALGORITHMS or name in problem.algorithm_names:
        return True
    known = {
        *USER_ALGORITHMS,
        *(known for other in PROBLEMS for known in find_problem(other).algorithm_names),
    }
    if name not in known:
        raise InputError(f"Unknown algorithm '{name}'. {suggestion(name, known)}")
    return False


def algorithm_settings(problem: Problem, name: str) -> type[Parameters]:
    return user_algorithm(name).Params if name in USER_ALGORITHMS else problem.algorithm(name).params


def make_method(name: str, params: Parameters) -> Method:
    config = {"name": name, **vars(params)}
    if name not in USER_ALGORITHMS:
        return Method(config, identity=config)
    code = user_algorithm(name).collect(params)
    config["content"] = code.content_hash()
    return Method(config, identity=config | code.without_paths, code=code.pickled())
