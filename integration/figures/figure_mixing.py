"""Figure 8: accuracy on LFR graphs as their communities blur."""

from collections import defaultdict
from functools import partial

import numpy as np

import style
from graphs import generated
from methods import ALL, OURS, detect
from page import Page, table, titled
from scores import nmi

SEEDS = {1000: 5, 5000: 2}  # by nodes
SCENARIOS = [(nodes, sizes) for nodes in SEEDS for sizes in [(10, 50), (20, 100)]]
MIXINGS = [0.1, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8]
FEEDS = {"ordered": "node by node", "shuffled": "in random order"}
RUNS = [(method, feed) for method in ALL for feed in FEEDS if method in OURS or feed == "shuffled"]


def _measure(nodes: int, sizes: tuple[int, int]) -> dict[tuple[str, str, float], float]:
    scores: dict[tuple[str, str, float], list[float]] = defaultdict(list)
    for mixing in MIXINGS:
        for seed in range(1, SEEDS[nodes] + 1):
            flags = f"--nodes {nodes} --min-community {sizes[0]} --max-community {sizes[1]} --mixing {mixing} --seed {seed}"
            series = generated("lfr --node-by-node " + flags, 0)
            for method, feed in RUNS:
                scores[method, feed, mixing].append(nmi(detect(method, series, seed, feed).labels[0], series.truths[0]))
    return {key: float(np.mean(values)) for key, values in scores.items()}


def draw(page: Page) -> None:
    results = {f"{n:,} nodes, sizes {sizes[0]} to {sizes[1]}": _measure(n, sizes) for n, sizes in SCENARIOS}
    figure, axes = style.panels(2, 2, 6, sharex=True, sharey=True)
    for panel, (title, means) in zip(axes.flat, results.items()):
        for method in ALL:
            panel.plot(MIXINGS, [means[method, "shuffled", mu] for mu in MIXINGS], "o-", **style.line(method))
        ordered = style.line("paper") | {"label": "paper, node by node", "markerfacecolor": "white"}
        panel.plot(MIXINGS, [means["paper", "ordered", mu] for mu in MIXINGS], "o--", **ordered)
        panel.set(title=title, xlabel="mixing μ", ylabel="NMI")
        panel.label_outer()
    style.legend(figure, axes[0, 0], 4)
    style.save(figure, "08-mixing")

    shown = [0.5, 0.6, 0.7]
    seeds = " and ".join(f"{count} graphs of {nodes:,} nodes" for nodes, count in SEEDS.items())
    rows = (
        [titled(m) + (f", {FEEDS[feed]}" if m in OURS else "")]
        + [", ".join(f"{means[m, feed, mu]:.3f}" for mu in shown) for means in results.values()]
        for m, feed in RUNS
    )
    page.put(
        "figure 8", f"NMI at μ = {', '.join(map(str, shown))}, as the mean of {seeds}:\n\n" + table(["Method", *results], rows)
    )

    def judge(feed: str, method: str) -> tuple[bool, str]:
        lowest = min(means[method, feed, mu] for means in results.values() for mu in MIXINGS if mu <= 0.6)
        return lowest >= 0.95, f"{lowest:.3f}"

    for feed, words in FEEDS.items():
        test = f"Lowest mean NMI is 0.95 or more, {words}"
        page.claim(8, "LFR is solved up to μ of about 0.6, in all four scenarios", test, partial(judge, feed))
