"""List the problems with their algorithms, the generators and the clusters, each with its parameters."""

import argparse
import json
from dataclasses import MISSING, fields
from typing import Literal, get_args, get_origin, get_type_hints

from orchestrate import console
from orchestrate.clusters.settings import CLUSTERS
from orchestrate.config.settings import FileSettings, RunSettings, SweepSettings
from orchestrate.user import USER_ALGORITHMS, user_algorithm
from problems.catalogue import GENERATORS, PROBLEMS, find_generator, find_problem
from problems.parameters import Parameters
from problems.problem import summary_of


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("problem", nargs="?", help="show only this problem")


def run(arguments: argparse.Namespace) -> int:
    for name in [arguments.problem] if arguments.problem else PROBLEMS:
        _print_problem(name)
    if arguments.problem:
        return 0
    console.say("Your own algorithms, for any problem", style="bold")
    for name in USER_ALGORITHMS:
        _print_option("algorithm", name, summary_of(user_algorithm(name)), user_algorithm(name).Params)
    console.say("\nInstances and generators", style="bold")
    _print_option("instance", "file", "Files in any format that cutlab reads.", FileSettings)
    for name in GENERATORS:
        _print_option("instance", name, find_generator(name).summary, find_generator(name).params)
    console.say("\nClusters", style="bold")
    for name, kind in CLUSTERS.items():
        _print_option("cluster", name, str(kind.__doc__), kind)
    console.say("\nRuns and sweeps", style="bold")
    for settings in (RunSettings, SweepSettings):
        _print_parameters("  ", settings)
    return 0


def _print_problem(name: str) -> None:
    problem = find_problem(name)
    console.say(f"problem={name}  {problem.summary}", style="bold")
    _print_parameters("  problem.", problem.settings)
    for algorithm_name in problem.algorithm_names:
        algorithm = problem.algorithm(algorithm_name)
        _print_option("algorithm", algorithm_name, algorithm.summary, algorithm.params)
    console.say()


def _print_option(group: str, name: str, summary: str, kind: type[Parameters]) -> None:
    console.say(f"  {group}={name}  {summary}", style="cyan")
    _print_parameters(f"      {group}.", kind)


def _print_parameters(prefix: str, kind: type[Parameters]) -> None:
    hints = get_type_hints(kind)
    for spec in fields(kind):
        default = "???" if spec.default is MISSING else json.dumps(spec.default).strip('"')
        hint = hints[spec.name]
        choices = f" ({', '.join(get_args(hint))})" if get_origin(hint) is Literal else ""
        console.say(f"{f'{prefix}{spec.name}={default}':<42}  {spec.metadata['doc']}{choices}")
