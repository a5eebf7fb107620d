"""The directions of imports that docs/architecture.md states."""

import ast
from functools import cache
from pathlib import Path

import pytest

from problems.catalogue import PROBLEMS

ROOT = Path(__file__).parents[1]
FAMILIES = sorted({".".join(module.split(".")[:2]) for module in PROBLEMS.values()})
# Generators that make their instances from those of another problem.
EXCEPTIONS = {
    "problems.arborescence.generators.prize_graph": "problems.steiner_tree.generator",
    "problems.arborescence.capacitated.harvest": "problems.capacitated_tree",
}
ORCHESTRATION = ["orchestrate", "hydra_plugins", "hydra", "omegaconf", "dask", "distributed"]


def within(name, *packages):
    return any(f"{name}.".startswith(f"{package}.") for package in packages)


@cache
def imports(top):
    """Pairs of a module and a full name that it imports, within functions too."""
    pairs = []
    for path in sorted((ROOT / top).rglob("*.py")):
        module = ".".join(path.relative_to(ROOT).with_suffix("").parts)
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                pairs += [(module, alias.name) for alias in node.names]
            elif isinstance(node, ast.ImportFrom):
                assert node.level == 0, f"{module} has a relative import"
                pairs += [(module, f"{node.module}.{alias.name}") for alias in node.names]
    return pairs


def imported(package, *others):
    pairs = [pair for pair in imports(package.partition(".")[0]) if within(pair[0], package)]
    assert pairs, f"{package} imports nothing"
    return [(module, name) for module, name in pairs if within(name, *others)]


@pytest.mark.parametrize(
    ("package", "forbidden"),
    [
        ("problems", [*ORCHESTRATION, "analysis", "xarray"]),
        ("problems.engines", FAMILIES),
        ("problems.formats", [*FAMILIES, "problems.engines"]),
        ("problems.graph", [*FAMILIES, "problems.engines"]),
        ("analysis", [*ORCHESTRATION, "numba", "pyscipopt", "highspy"]),
        ("orchestrate", [*FAMILIES, "problems.engines", "problems.graph"]),
    ],
)
def test_imports_go_one_way(package, forbidden):
    assert imported(package, *forbidden) == []


@pytest.mark.parametrize("family", FAMILIES)
def test_no_problem_imports_another(family):
    for module, name in imported(family, *set(FAMILIES) - {family}):
        assert module in EXCEPTIONS and within(name, EXCEPTIONS[module]), f"{module} imports {name}"


def test_analysis_never_solves():
    allowed = "problems.errors", "problems.instance", "problems.proof"
    assert [pair for pair in imported("analysis", "problems") if not within(pair[1], *allowed)] == []
