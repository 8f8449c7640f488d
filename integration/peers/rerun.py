"""Reruns a static method on each edge list of a folder: rerun.py METHOD FOLDER.

Prints the mean seconds, without those of building the graph, and the mean modularity.
It uses one thread, since a second slows NetworKit down on graphs this small.
"""

import json
import random
import sys
import time
from collections.abc import Callable
from pathlib import Path
from statistics import mean
from typing import Any

import igraph
import networkit

Method = Callable[[Any], Any]

NETWORKIT: dict[str, Method] = {
    "PLP": networkit.community.PLP,
    "PLM": networkit.community.PLM,
    "ParallelLeiden": networkit.community.ParallelLeiden,
}
IGRAPH: dict[str, Method] = {
    "igraph-Leiden": lambda graph: graph.community_leiden("modularity"),
    "Infomap": lambda graph: graph.community_infomap(trials=1),  # of ten by default
}


def with_networkit(method: Method, path: Path) -> tuple[float, float]:
    graph = networkit.graphio.EdgeListReader(" ", 0).read(str(path))
    start = time.perf_counter()
    detector = method(graph)
    detector.run()
    seconds = time.perf_counter() - start
    return seconds, networkit.community.Modularity().getQuality(detector.getPartition(), graph)


def with_igraph(method: Method, path: Path) -> tuple[float, float]:
    graph = igraph.Graph.Read_Edgelist(str(path), directed=False)
    start = time.perf_counter()
    found = method(graph)
    seconds = time.perf_counter() - start
    return seconds, graph.modularity(found.membership)


def main() -> None:
    name, folder = sys.argv[1:]
    networkit.setNumberOfThreads(1)
    networkit.setSeed(1, False)
    random.seed(1)  # igraph draws from this module
    run, method = (with_networkit, NETWORKIT[name]) if name in NETWORKIT else (with_igraph, IGRAPH[name])
    paths = sorted(Path(folder).iterdir())
    run(method, paths[0])  # warms up
    seconds, modularities = zip(*(run(method, path) for path in paths))
    print(json.dumps({"seconds": mean(seconds), "modularity": mean(modularities)}))


if __name__ == "__main__":
    main()
