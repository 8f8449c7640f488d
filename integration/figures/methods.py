"""Runs any of the six methods on a series."""

import json
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

import peers
from graphs import Ints, Series
from workspace import cached, digest, program, run

OURS = ["map", "modularity", "paper"]
ALL = OURS + list(peers.PEERS)


@dataclass
class Run:
    labels: list[Ints]  # by graph and position in its nodes; 0 for no community
    seconds: list[float]
    events: Counter[str]  # after the first graph


def detect(method: str, series: Series, seed: int = 1, feed: str = "shuffled") -> Run:
    """Our methods settle after each of a snapshot's changes, which the feed gives shuffled or ordered."""
    here = Path(__file__).parent
    key = (method, series.digest, series.steps_per_graph, len(series.graphs), seed)
    if method in peers.PEERS:
        code = digest(here / "peers.py", here / "graphs.py")
        return Run(*cached((key, code, peers.VERSION), lambda: peers.rerun(method, series.graphs, seed)), Counter())

    follow, version = program("integration/figures/follow")
    flags = ("-method", method, "-records", series.steps_per_graph, "-feed", feed, "-seed", seed)
    limit = ("-snapshots", len(series.graphs))
    output = cached((key, flags, version), lambda: run(follow, *flags, *limit, series.path))
    result = Run([], [], Counter())
    community: dict[int, int] = {}
    for graph, report in zip(series.graphs, map(json.loads, output.splitlines()), strict=True):
        if result.labels:
            result.events.update(report["changes"])
        community.update((int(node), label) for node, label in report["memberships"].items())
        result.labels.append(graph.labels(community))
        result.seconds.append(report["seconds"])
    return result
