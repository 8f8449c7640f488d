"""Figure 9: how much the two Internet data sets change."""

import numpy as np

import style
from graphs import Graph, Ints, Series
from page import Page, table


def _pairs(graph: Graph) -> Ints:
    return graph.nodes[graph.edges[:, 0]] << 32 | graph.nodes[graph.edges[:, 1]]


def _only_in(graphs: list[Graph], others: list[Graph]) -> tuple[list[int], list[int]]:
    """Counts the edges that each graph has and its counterpart lacks, and the nodes at their ends."""
    extras = [np.setdiff1d(_pairs(a), _pairs(b), assume_unique=True) for a, b in zip(graphs, others)]
    return [len(pairs) for pairs in extras], [len(np.union1d(pairs >> 32, pairs & 0xFFFFFFFF)) for pairs in extras]


def draw(page: Page, data_sets: dict[str, Series]) -> None:
    figure, axes = style.panels(2, 2, 4.6, sharex="col", sharey="col", width_ratios=[5, 2])
    rows = []
    for column, (title, series) in zip(axes.T, data_sets.items()):
        earlier, later = series.graphs[:-1], series.graphs[1:]
        added, removed = _only_in(later, earlier), _only_in(earlier, later)
        daily = len(later) > 100
        for panel, up, down, name in zip(column, added, removed, ["edges", "nodes at their ends"]):
            for counts, text, colour in [(up, "added", "#0072B2"), (down, "removed", "#D55E00")]:
                panel.plot(
                    range(2, len(later) + 2),
                    counts,
                    "-" if daily else "o-",
                    color=colour,
                    label=text,
                    linewidth=0.6 if daily else 1.2,
                )
            panel.set_ylabel(name)
            if daily:
                panel.set_yscale("symlog", linthresh=10, linscale=0.3)
        column[0].set(title=title, ylim=(0, None))
        column[1].set_xlabel("snapshot")
        largest = max(series.graphs, key=lambda graph: len(graph.nodes))
        changed = np.add(added[0], removed[0])
        sizes = [len(series.graphs), len(largest.nodes), len(largest.edges), int(np.median(changed)), changed.max()]
        rows.append([title, *(f"{size:,}" for size in sizes)])
    style.legend(figure, axes[0, 1])
    style.save(figure, "09-changes")
    heading = ["Data", "Snapshots", "Most nodes", "Edges then", "Edges changed: median", "Most"]
    page.put("figure 9", table(heading, rows))
