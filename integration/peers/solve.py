"""Reads an edge list with tabs, and solves it with NetworKit's PLM on two threads: solve.py FILE.

Each of NetworKit's readers has a go, and only the fastest counts.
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


def read(reader: str, path: str) -> tuple[float, str, Any]:
    start = time.perf_counter()
    graph = READERS[reader].read(path)
    return time.perf_counter() - start, reader, graph


def main() -> None:
    networkit.setNumberOfThreads(2)
    reading, reader, graph = min(read(reader, sys.argv[1]) for reader in READERS)
    start = time.perf_counter()
    detector = networkit.community.PLM(graph)
    detector.run()
    seconds = reading + time.perf_counter() - start
    modularity = networkit.community.Modularity().getQuality(detector.getPartition(), graph)
    print(json.dumps({"seconds": seconds, "reading": reading, "reader": reader, "modularity": modularity}))


if __name__ == "__main__":
    main()
