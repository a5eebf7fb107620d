"""Makes ``--cfg job`` show the parameters, whose defaults live in dataclasses and differ by problem."""

import contextlib
import json
from dataclasses import MISSING, fields
from pathlib import Path

from hydra import compose, initialize_config_dir
from hydra.errors import HydraException
from omegaconf import DictConfig

from orchestrate.config.launching import is_override
from problems.errors import InputError


def default_overrides(config_folder: Path, arguments: list[str]) -> list[str]:
    """`arguments`, after an override for each parameter that they leave unset."""
    # Whatever is wrong here, Hydra finds and reports again.
    with (
        contextlib.suppress(HydraException, InputError),
        initialize_config_dir(str(config_folder), version_base="1.3"),
    ):
        return _unset_parameters(compose("config", list(filter(is_override, arguments)))) + arguments
    return arguments


def _unset_parameters(config: DictConfig) -> list[str]:
    from orchestrate.clusters.settings import cluster_settings
    from orchestrate.plan.instances import source_settings
    from orchestrate.plan.methods import algorithm_settings
    from problems.catalogue import find_problem

    problem = find_problem(config.problem.name)
    kinds = {
        "problem": problem.settings,
        "algorithm": algorithm_settings(problem, config.algorithm.name),
        "instance": source_settings(config.instance.name),
        "cluster": cluster_settings(config.cluster.name),
    }
    return [
        f"++{group}.{spec.name}={json.dumps(spec.default)}"
        for group, kind in kinds.items()
        for spec in fields(kind)
        if spec.default is not MISSING and spec.name not in config[group]
    ]
