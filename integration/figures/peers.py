"""Static methods from igraph, rerun on each graph of a series."""

import random
import time
from collections.abc import Callable
from typing import Any

import igraph
import numpy as np

from graphs import Graph, Ints

PEERS: dict[str, Callable[[Any, int], Any]] = {
    "Infomap": lambda graph, trials: graph.community_infomap(trials=trials),
    "Leiden": lambda graph, _: graph.community_leiden("modularity", n_iterations=-1),
    "label propagation": lambda graph, _: graph.community_label_propagation(),
}
VERSION: str = igraph.__version__


def rerun(peer: str, graphs: list[Graph], seed: int) -> tuple[list[Ints], list[float]]:
    """Returns each graph's labels, from 1, and the processor time without that of building the graph."""
    random.seed(seed)  # igraph draws from this module
    # Ten trials are Infomap's default. One often misses on a small graph, and ten are slow on a large one.
    trials = 10 if max(len(graph.nodes) for graph in graphs) <= 1000 else 1
    labels, seconds = [], []
    for graph in graphs:
        built = igraph.Graph(len(graph.nodes), graph.edges)
        start = time.process_time()
        membership = PEERS[peer](built, trials).membership
        seconds.append(time.process_time() - start)
        labels.append(np.array(membership) + 1)
    return labels, seconds
