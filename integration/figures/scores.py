"""The scores of `alpa score`, on arrays, so that one code judges our methods and the reruns."""

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import linear_sum_assignment

from graphs import Graph, Ints

Floats = NDArray[np.float64]


def groups(labels: Ints) -> Ints:
    """Numbers the groups from 0. A node without a community is a group of its own."""
    return np.unique(np.where(labels == 0, -1 - np.arange(len(labels)), labels), return_inverse=True)[1]


def overlap(a: Ints, b: Ints) -> Ints:
    rows, columns = groups(a), groups(b)
    table = np.zeros((rows.max() + 1, columns.max() + 1), dtype=np.int64)
    np.add.at(table, (rows, columns), 1)
    return table


def _entropies(a: Ints, b: Ints) -> tuple[float, float]:
    """Returns H(A) + H(B), and H(A,B)."""

    def entropy(counts: Ints) -> float:
        shares = counts[counts > 0] / len(a)
        return float(-(shares * np.log(shares)).sum())

    table = overlap(a, b)
    return entropy(table.sum(0)) + entropy(table.sum(1)), entropy(table)


def nmi(a: Ints, b: Ints) -> float:
    apart, joint = _entropies(a, b)
    return max(0.0, 2 * (apart - joint) / apart) if apart else 1.0


def nvi(a: Ints, b: Ints) -> float:
    apart, joint = _entropies(a, b)
    return max(0.0, float((2 * joint - apart) / np.log(len(a))))


def jaccard(a: Ints, b: Ints) -> float:
    table = overlap(a, b)
    both, in_a, in_b = (int((n * (n - 1)).sum()) for n in (table, table.sum(1), table.sum(0)))
    return both / (in_a + in_b - both) if in_a + in_b else 1.0


def modularity(graph: Graph, labels: Ints) -> float:
    ends = groups(labels)[graph.edges]
    return float((ends[:, 0] == ends[:, 1]).mean() - ((np.bincount(ends.ravel()) / ends.size) ** 2).sum())


def mean_moved(graphs: list[Graph], labels: list[Ints]) -> float:
    """The share of nodes that change group from one graph to the next, after the most favourable renaming."""
    shares = []
    for i in range(1, len(graphs)):
        _, before, after = np.intersect1d(graphs[i - 1].nodes, graphs[i].nodes, True, return_indices=True)
        table = overlap(labels[i - 1][before], labels[i][after])
        shares.append(1 - table[linear_sum_assignment(table, maximize=True)].sum() / len(before))
    return float(np.mean(shares))
