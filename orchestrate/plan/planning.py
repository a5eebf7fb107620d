"""Validates every config and reads every instance, before anything runs."""

from collections.abc import Callable, Iterable
from typing import Any, TypeVar

from orchestrate.clusters.settings import ClusterSettings, cluster_settings
from orchestrate.config.settings import GROUPS, MAX_RUNS, RunSettings, SweepSettings
from orchestrate.console import counted
from orchestrate.plan.instances import instances_from, source_settings
from orchestrate.plan.methods import algorithm_settings, has_algorithm, make_method
from orchestrate.plan.public_data import require_public_data
from orchestrate.plan.run import Case, Method, Plan, Run
from orchestrate.plan.sharing import SharedParameters
from problems.catalogue import find_problem
from problems.errors import InputError, suggestion
from problems.parameters import Parameters
from problems.problem import Problem

Config = dict[str, Any]
Value = TypeVar("Value")


def make_plan(configs: Iterable[Config]) -> Plan:
    planner = _Planner()
    jobs = [planner.validate(config) for config in configs]
    # Settings are checked first because a typo should not wait for a large file to be read.
    planner.check()
    return planner.plan(jobs)


# The problem's name and settings, the source's name and settings, the method, and the run's settings.
_Job = tuple[tuple[str, Parameters, str, Parameters], Method, RunSettings]


class _Planner:
    """Works out each distinct part of the configs once."""

    def __init__(self) -> None:
        self._parameters = SharedParameters()
        self._memory: dict[object, Any] = {}
        self._sweep_wide: Config = {}
        self._missing_pairs: dict[str, Problem] = {}
        self._any_pair = False
        self._paths_by_data: dict[str, set[str]] = {}

    def validate(self, config: Config) -> _Job | None:
        """None where the problem lacks the algorithm."""
        for group in GROUPS:
            if not isinstance(config.get(group), dict) or not isinstance(config[group].get("name"), str):
                raise InputError(f"The config needs {group}=NAME, or a mapping '{group}' with a name.")
        self._require_same_for_all(config)
        problem = self._once(
            ("problem", config["problem"]["name"]), lambda: find_problem(config["problem"]["name"])
        )
        source = config["instance"]["name"]
        case = (
            problem.name,
            self._settings("problem", config, problem.settings),
            source,
            self._settings(
                "instance", config, self._once(("source", source), lambda: source_settings(source))
            ),
        )
        method = self._once((problem.name, repr(config["algorithm"])), lambda: self._method(problem, config))
        limits = {name: config[name] for name in RunSettings.names() if name in config}
        settings = self._once(repr(limits), lambda: RunSettings.from_mapping(limits))
        if method is not None and "data" in config and (path := getattr(case[3], "path", None)):
            self._paths_by_data.setdefault(str(config["data"]), set()).add(str(path))
        return None if method is None else (case, method, settings)

    def check(self) -> None:
        if not self._any_pair:
            pair, problem = next(iter(self._missing_pairs.items()))
            raise InputError(f"There is no {pair}. {suggestion('', problem.algorithm_names)}")
        self._parameters.check()
        for data, paths in self._paths_by_data.items():
            require_public_data(data, paths)

    def plan(self, jobs: list[_Job | None]) -> Plan:
        settings, cluster = self._sweep_settings()
        runs: dict[str, Run] = {}
        twins: set[tuple[str, str]] = set()
        if (count := sum(len(self._cases(*job[0])) for job in jobs if job)) > MAX_RUNS:
            raise InputError(f"The sweep has {count:,} runs, and the limit is {MAX_RUNS:,}. Split it.")
        keys_of_jobs = []
        for job in jobs:
            of_job = [Run(case, job[1], job[2]) for case in self._cases(*job[0])] if job else []
            keys_of_jobs.append([run.key for run in of_job])
            for run in of_job:
                first = runs.setdefault(run.key, run).case.instance.name
                if first != run.case.instance.name:
                    twins.add((first, run.case.instance.name))

        notes = [f"Skipped: there is no {pair}." for pair in self._missing_pairs]
        notes += [
            f"{twin} has the same content as {first}, so it runs once, as {first}."
            for first, twin in sorted(twins)
        ]
        ordered = sorted(runs.values(), key=_longest_first)[settings.shard_slice()]
        if settings.shard:
            notes.append(f"Shard {settings.shard} of a plan of {counted(len(runs), 'run')}.")
        return Plan(ordered, settings, cluster, notes, keys_of_jobs)

    def _once(self, key: object, make: Callable[[], Value]) -> Value:
        if key not in self._memory:
            self._memory[key] = make()
        return self._memory[key]

    def _settings(self, group: str, config: Config, kind: type[Parameters]) -> Parameters:
        node = config[group]
        return self._once((group, kind, repr(node)), lambda: self._parameters.take(group, node, kind))

    def _method(self, problem: Problem, config: Config) -> Method | None:
        name = config["algorithm"]["name"]
        if not has_algorithm(problem, name):
            self._missing_pairs[f"algorithm {name} for problem {problem.name}"] = problem
            return None
        self._any_pair = True
        return make_method(name, self._settings("algorithm", config, algorithm_settings(problem, name)))

    def _cases(
        self, problem: str, settings: Parameters, source: str, source_params: Parameters
    ) -> list[Case]:
        def prepare() -> list[Case]:
            instances = self._once((source, source_params), lambda: instances_from(source, source_params))
            problem_config = {"name": problem, **vars(settings)}
            source_config = {"name": source, **vars(source_params)}
            definition = find_problem(problem)
            return [
                Case(definition.prepare(instance, settings), instance._digest, problem_config, source_config)
                for instance in instances
            ]

        return self._once((problem, settings, source, source_params), prepare)

    def _require_same_for_all(self, config: Config) -> None:
        for key in ("cluster", *SweepSettings.names()):
            if key in config and self._sweep_wide.setdefault(key, config[key]) != config[key]:
                raise InputError(f"{key} holds for the whole sweep, so it cannot differ between runs.")

    def _sweep_settings(self) -> tuple[SweepSettings, ClusterSettings]:
        values = dict(self._sweep_wide)
        cluster = dict(values.pop("cluster"))
        kind = cluster_settings(cluster.pop("name"))
        return SweepSettings.from_mapping(values), kind.from_mapping(cluster, "cluster.")


def _longest_first(run: Run) -> tuple[Any, ...]:
    """Runs of one instance stay together. The order depends on content alone, so shards agree on it."""
    return -run.settings.time_limit, -run.case.instance.num_edges, run.case.instance_hash, run.key
