"""Figure 4: an LFR graph that arrives edge by edge."""

import json
from dataclasses import replace

import numpy as np

import style
import timeline
from graphs import Ints, Series, generated
from methods import ALL, OURS, detect
from page import Page, table, titled
from scores import nmi
from tracing import trace
from workspace import WORK, digest

PAPERS_INVOLVED = 23.7
CLAIMED_ORDERS = ["node by node", "in random order"]


def _plot(series: Series, involved: dict[str, list[int]]) -> None:
    figure, axes = style.panels(3, 3, 6.6, sharex=True, sharey="row")
    for method, panel in zip(ALL, axes[:2].flat):
        timeline.draw(panel, method, series, detect(method, series, feed="ordered").labels)
    for method, panel in zip(OURS, axes[2]):
        panel.plot(involved[method], ".", markersize=1.5, color=style.COLOURS[method])
        panel.set(title=f"{method}: {np.mean(involved[method]):.1f} on average", xlabel="edges added")
    for panel, text in zip(axes[:, 0], ["node", "node", "nodes that vote"]):
        panel.set_ylabel(text)
    style.save(figure, "04-incremental")


def _outcome(method: str, series: Series, edges: Ints) -> tuple[int, float]:
    """Returns the number of communities and the NMI once the edges have come in this order."""
    path = WORK / "edges.txt"
    np.savetxt(path, edges, fmt="%d")
    whole = replace(series, path=path, digest=digest(path), steps_per_graph=0, graphs=series.graphs[-1:])
    labels = detect(method, whole, feed="ordered").labels[0]
    return len(set(labels) - {0}), nmi(labels, series.truths[-1])


def draw(page: Page) -> None:
    series = generated("lfr --min-community 90 --max-community 125 --node-by-node", 100)
    edges = np.array([(int(e["source"]), int(e["target"])) for e in map(json.loads, series.path.read_text().splitlines())])
    orders = {
        "node by node": edges,
        "in random order": np.random.default_rng(1).permutation(edges),
        "as a sorted list": np.unique(np.sort(edges, axis=1), axis=0),
    }
    involved = trace("involved", orders)
    _plot(series, involved["node by node"])

    found = {(m, order): _outcome(m, series, orders[order]) for m in OURS for order in orders}
    voters = {(m, order): float(np.mean(involved[order][m])) for m, order in found}
    rows = ([titled(m), *(f"{found[m, o][0]}, {found[m, o][1]:.3f}; {voters[m, o]:.1f}" for o in orders)] for m in OURS)
    page.put("figure 4", "Communities at the end, NMI; voters per edge:\n\n" + table(["Method", *orders], rows))

    planted = len(set(series.truths[-1]))

    def finds_all(method: str) -> tuple[bool, str]:
        outcomes = [found[method, order] for order in CLAIMED_ORDERS]
        return all(n == planted and score >= 0.99 for n, score in outcomes), " and ".join(str(n) for n, _ in outcomes)

    def involves_few(method: str) -> tuple[bool, str]:
        means = [voters[method, order] for order in CLAIMED_ORDERS]
        return max(means) <= 2 * PAPERS_INVOLVED, " and ".join(f"{mean:.1f}" for mean in means)

    both = " and ".join(CLAIMED_ORDERS)
    page.claim(
        4, "Edge by edge, all nine communities are found", f"The planted {planted}, with NMI 0.99 or more, {both}", finds_all
    )
    page.claim(
        4, f"An edge involves few nodes: {PAPERS_INVOLVED} on average", f"At most twice as many vote, {both}", involves_few
    )
