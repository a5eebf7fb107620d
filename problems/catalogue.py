"""Problems and generators by name. A module is imported only when it is asked for."""

import importlib

from problems.errors import InputError, suggestion
from problems.problem import Generator, Problem, summary_of

# Each module holds a Problem under the name in capitals.
PROBLEMS = {
    "stp": "problems.steiner_tree.definition",
    "scp": "problems.steiner_cycle.definition",
    "hcmst": "problems.bounded_tree.definition",
    "bdmst": "problems.bounded_tree.definition",
    "mdfmst": "problems.min_degree_tree.definition",
    "map": "problems.arborescence.definition",
    "cmap": "problems.arborescence.capacitated.definition",
    "pcstp": "problems.arborescence.definition",
    "cmst": "problems.capacitated_tree.definition",
}

# Each module holds `Params` and `generate(params)`.
GENERATORS = {
    "random_graph": "problems.steiner_tree.generator",
    "steiner_cycle": "problems.steiner_cycle.generator",
    "euclidean": "problems.bounded_tree.generators.euclidean",
    "rooted_graph": "problems.bounded_tree.generators.rooted_graph",
    "central_graph": "problems.min_degree_tree.generator",
    "capacitated_graph": "problems.capacitated_tree.generator",
    "prize_graph": "problems.arborescence.generators.prize_graph",
    "negative_components": "problems.arborescence.generators.negative_components",
    "demand_digraph": "problems.arborescence.capacitated.generator",
    "pricing": "problems.arborescence.capacitated.harvest",
    "random_dag": "problems.arborescence.generators.random_dag",
    "layered_dag": "problems.arborescence.generators.layered_dag",
}


def find_problem(name: str) -> Problem:
    if name not in PROBLEMS:
        raise InputError(f"Unknown problem '{name}'. {suggestion(name, PROBLEMS)}")
    return getattr(importlib.import_module(PROBLEMS[name]), name.upper())


def find_generator(name: str) -> Generator:
    if name not in GENERATORS:
        raise InputError(f"Unknown generator '{name}'. {suggestion(name, GENERATORS)}")
    module = importlib.import_module(GENERATORS[name])
    return Generator(summary_of(module), module.Params, module.generate)
