"""Conversion between instances and networkx graphs."""

import reprlib
from collections.abc import Iterable
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from problems.errors import InputError
from problems.formats.attributes import is_vertex_id
from problems.formats.native import from_node_link, to_node_link
from problems.instance import Instance, VertexId

if TYPE_CHECKING:
    import networkx as nx


def from_networkx(graph: "nx.Graph", terminals: Iterable[VertexId] | None = None) -> Instance:
    """The graph as an instance. Any `terminals` replace those that its nodes mark."""
    name = str(graph.name or "unnamed")
    where = f"graph '{name}'" if graph.name else "the graph"
    for node in graph:
        if not is_vertex_id(node):
            raise InputError(
                f"{where}: node {reprlib.repr(node)} is neither an integer nor a string. "
                "Relabel the nodes, for example with networkx.convert_node_labels_to_integers."
            )
    instance = from_node_link(
        graph.graph,
        [{**data, "id": node} for node, data in graph.nodes(data=True)],
        [{**data, "source": u, "target": v} for u, v, data in graph.edges(data=True)],
        directed=graph.is_directed(),
        name=name,
        where=where,
        default_weight=1,
    )
    if terminals is None:
        return instance
    numbers = []
    for terminal in terminals:
        if terminal not in graph:
            raise InputError(f"{where}: the terminal {reprlib.repr(terminal)} is not among the nodes.")
        numbers.append(instance._numbers[terminal])
    return replace(instance, terminals=np.array(numbers, np.int64))


def to_networkx(instance: Instance) -> "nx.Graph":
    import networkx as nx

    return nx.node_link_graph(to_node_link(instance), edges="edges")
