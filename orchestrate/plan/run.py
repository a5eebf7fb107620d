"""A run, and the plan that lists them."""

import hashlib
import json
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from orchestrate.clusters.settings import ClusterSettings
from orchestrate.config.settings import RunSettings, SweepSettings
from problems.instance import Instance


@dataclass(frozen=True, eq=False)
class Case:
    """An instance, made ready for one problem."""

    instance: Instance
    instance_hash: str  # of the instance as read, before the problem's settings
    problem: dict[str, Any]
    source: dict[str, Any]


@dataclass(frozen=True, eq=False)
class Method:
    """An algorithm with its resolved parameters."""

    config: dict[str, Any]
    # What the key holds: the config, with the content of the user's files in place of their paths.
    identity: dict[str, Any]
    # The user's files, pickled.
    code: bytes | None = None

    @cached_property
    def code_hash(self) -> str | None:
        return None if self.code is None else hashlib.sha256(self.code).hexdigest()[:32]


@dataclass(frozen=True, eq=False)
class Run:
    case: Case
    method: Method
    settings: RunSettings

    @cached_property
    def key(self) -> str:
        identity = [self.case.instance_hash, self.case.problem, self.method.identity, vars(self.settings)]
        return hashlib.sha256(json.dumps(identity, sort_keys=True).encode()).hexdigest()[:32]

    @property
    def task_count(self) -> int:
        return self.settings.restarts * self.settings.rounds

    def description(self) -> dict[str, Any]:
        """The fields of the run's record that are known before it starts."""
        case = self.case
        return {
            "key": self.key,
            "problem": case.problem["name"],
            "algorithm": self.method.config["name"],
            "instance": case.instance.name,
            "seed": self.settings.seed,
            "config": {
                "problem": case.problem,
                "algorithm": self.method.config,
                "instance": case.source,
                **vars(self.settings),
            },
            "instance_hash": case.instance_hash,
            "vertices": case.instance.num_vertices,
            "edges": case.instance.num_edges,
        }


@dataclass(frozen=True)
class Plan:
    runs: list[Run]  # distinct, the longest first
    settings: SweepSettings
    cluster: ClusterSettings
    notes: list[str]
    keys_of_jobs: list[list[str]]  # for each config given, its runs
