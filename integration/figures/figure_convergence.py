"""Figure 1: how fast one propagation dies out."""

import matplotlib
import numpy as np

import style
from graphs import Series
from methods import OURS
from page import Page
from tracing import trace


def draw(page: Page, data_sets: dict[str, Series]) -> None:
    figure, axes = style.panels(2, 3, 4.8, sharex=True, sharey="row")
    most = dict.fromkeys(OURS, 0.0)
    for row, (title, series) in zip(axes, data_sets.items()):
        graphs = {series.names[i]: series.graphs[i] for i in np.linspace(0, len(series.graphs) - 1, 4, dtype=int)}
        counts = trace("convergence", {day: graph.edges for day, graph in graphs.items()})
        for panel, method in zip(row, OURS):
            for shade, day in zip(np.linspace(0, 0.85, len(graphs)), graphs):
                active = counts[day][method]
                votes = np.arange(len(active)) / active[0]
                most[method] = max(most[method], votes[-1])
                colour = matplotlib.colormaps["viridis"](shade)
                panel.plot(votes, active, color=colour, linewidth=1.2, label=f"{day[:4]}-{day[4:6]}-{day[6:]}")
            panel.set(title=f"{method} on {title}", ylim=(0, None))
        row[0].set_ylabel("active nodes")
        row[-1].legend()
    figure.supxlabel("votes cast per node", fontsize=9)
    style.save(figure, "01-convergence")
    page.claim(
        1, "Propagation ends soon", "At most 5 votes per node, on all 8 graphs", lambda m: (most[m] <= 5, f"{most[m]:.1f}")
    )
