"""Reads an edge list with tabs, and solves it with NetworKit's PLM on two threads: solve.py FILE.

Each of NetworKit's readers has a go, and the one with the least time in all counts.
"""

import json
import sys
import time
from typing import Any

import networkit

READERS: dict[str, Any] = {
    "EdgeListReader": networkit.graphio.EdgeListReader("\t", 0),  # a gap in the ids becomes a lone node
    "EdgeListReader for ids with gaps": networkit.graphio.EdgeListReader("\t", 0, continuous=False),
    "SNAPGraphReader": networkit.graphio.SNAPGraphReader(),
}


def solve(reader: str, path: str) -> dict[str, Any]:
    start = time.perf_counter()
    graph = READERS[reader].read(path)
    reading = time.perf_counter() - start
    detector = networkit.community.PLM(graph)
    detector.run()
    seconds = time.perf_counter() - start
    modularity = networkit.community.Modularity().getQuality(detector.getPartition(), graph)
    return {"seconds": seconds, "reading": reading, "reader": reader, "modularity": modularity}


def main() -> None:
    networkit.setNumberOfThreads(2)
    results = [solve(reader, sys.argv[1]) for reader in READERS]
    print(json.dumps(min(results, key=lambda result: result["seconds"])))


if __name__ == "__main__":
    main()
