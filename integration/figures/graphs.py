"""Series of graphs, generated or public, read without our codec. Nodes are integers."""

import gzip
import json
import shutil
import tarfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from workspace import WORK, alpa, digest

Ints = NDArray[np.int64]


@dataclass
class Graph:
    nodes: Ints  # sorted
    edges: Ints  # each pair once, as positions in nodes

    @staticmethod
    def of(pairs: Ints, nodes: Ints) -> "Graph":
        nodes = np.unique(nodes)
        ends = np.searchsorted(nodes, np.sort(pairs[pairs[:, 0] != pairs[:, 1]], axis=1))
        return Graph(nodes, np.column_stack(np.divmod(np.unique(ends[:, 0] * len(nodes) + ends[:, 1]), len(nodes))))

    def labels(self, community: dict[int, int]) -> Ints:
        return np.array([community[node] for node in self.nodes.tolist()])


@dataclass
class Series:
    path: Path  # the stream, or the folder of snapshots
    digest: str  # of what is there
    steps_per_graph: int  # 0 for all
    graphs: list[Graph]
    names: list[str]
    truths: list[Ints]  # by graph and position in its nodes


def generated(arguments: str, steps_per_graph: int) -> Series:
    """Runs `alpa generate`. The files last until the next call."""
    stream, truth = WORK / "stream.jsonl", WORK / "truth.jsonl"
    stream.write_bytes(alpa("generate", *arguments.split(), "--truth", truth))
    series = Series(stream, digest(stream), steps_per_graph, [], [], [])
    moves = [line for line in map(json.loads, truth.read_text().splitlines()) if line["type"] == "membership"][::-1]
    records = json.loads("[" + ",".join(stream.read_text().splitlines()) + "]")
    edges: set[tuple[int, int]] = set()
    community: dict[int, int] = {}
    step = 0
    for number, record in enumerate(records, 1):
        events = record if isinstance(record, list) else [record]
        for event in events:
            if "source" in event:  # the generators remove a node only after its edges
                u, v = int(event["source"]), int(event["target"])
                (edges.remove if event.get("op") == "remove_edge" else edges.add)((min(u, v), max(u, v)))
        if events[0].get("more"):
            continue
        step += 1
        if number < len(records) and (steps_per_graph == 0 or step % steps_per_graph):
            continue
        while moves and moves[-1]["step"] <= step:
            move = moves.pop()
            community[int(move["node"])] = move["community"] or 0
        graph = Graph.of(np.array(list(edges)), np.array([node for node, label in community.items() if label]))
        series.graphs.append(graph)
        series.names.append(str(step))
        series.truths.append(graph.labels(community))
    return series


def _snapshots(name: str, texts: dict[str, bytes]) -> Series:
    folder = WORK / name
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    graphs = []
    for day, text in sorted(texts.items()):
        (folder / day).write_bytes(text)
        rows = text[text.index(b"\n", text.rindex(b"#")) :]
        pairs = np.fromstring(rows.decode(), dtype=np.int64, sep=" ").reshape(-1, 2)
        graphs.append(Graph.of(pairs, pairs))
    return Series(folder, digest(*sorted(folder.iterdir())), 1, graphs, sorted(texts), [])


def as_733(data: Path) -> Series:
    path = data / "as-733" / "as-733.tar.xz"
    if not path.exists():
        raise SystemExit(f"figures: {path} is missing: put SNAP's as-733 there, or name another folder with DATA=")
    with tarfile.open(path) as archive:
        files = ((Path(member.name).stem[-8:], archive.extractfile(member)) for member in archive)
        return _snapshots("as-733", {day: file.read() for day, file in files if file})


def oregon(data: Path) -> Series:
    paths = list((data / "oregon-1").glob("oregon1_*.txt.gz"))
    if not paths:
        raise SystemExit(f"figures: {data}/oregon-1 has no oregon1_*.txt.gz: put SNAP's files there, or use DATA=")
    return _snapshots("oregon-1", {"20" + path.name[8:14]: gzip.decompress(path.read_bytes()) for path in paths})
