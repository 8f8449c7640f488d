"""Finds communities from scratch with igraph.

Reads "u v weight" lines, with a blank line after each graph, and prints a line for each graph
with the communities of its nodes, which are numbered from 0.
"""

import random
import sys

import igraph


def communities(method: str, rows: list[list[str]]) -> list[int]:
    graph = igraph.Graph([(int(u), int(v)) for u, v, _ in rows])
    weights = [float(w) for _, _, w in rows]
    if method == "leiden":
        found = graph.community_leiden(objective_function="modularity", weights=weights)
    else:
        found = graph.community_infomap(edge_weights=weights)
    return list(found.membership)


def main() -> None:
    random.seed(1)
    for text in sys.stdin.read().split("\n\n")[:-1]:
        print(*communities(sys.argv[1], [line.split() for line in text.splitlines()]))


if __name__ == "__main__":
    main()
