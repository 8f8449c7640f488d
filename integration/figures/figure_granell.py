"""Figures 6 and 7: Granell's periodic benchmarks."""

from collections import defaultdict

import numpy as np

import style
import timeline
from graphs import generated
from methods import ALL, detect
from page import Page, table, titled
from scores import jaccard, mean_moved, nmi, nvi

SEEDS = range(1, 6)
CYCLES = ["grow-shrink", "merge-split", "mixed"]
MEASURES = {"NMI": nmi, "NVI": nvi, "Jaccard": jaccard}


def draw(page: Page) -> None:
    pictures, picture_axes = style.panels(1 + len(ALL), 3, 9, sharex=True, sharey=True)
    curves: dict[tuple[str, str, str], list[list[float]]] = defaultdict(list)  # by seed and snapshot
    moved: dict[tuple[str, str], list[float]] = defaultdict(list)
    for cycle, column in zip(CYCLES, picture_axes.T):
        for seed in SEEDS:
            series = generated(f"granell --cycle {cycle} --seed {seed}", 1)
            for method, panel in zip(["planted", *ALL], column):
                labels = series.truths if method == "planted" else detect(method, series, seed).labels
                moved[method, cycle].append(mean_moved(series.graphs, labels))
                for name, measure in MEASURES.items():
                    curves[method, cycle, name].append(list(map(measure, labels, series.truths)))
                if seed == SEEDS[0]:
                    timeline.draw(panel, method, series, labels, sort=False)
                    panel.set(title=cycle if method == "planted" else "", yticks=[0, 64, 128])
                    if cycle == CYCLES[0]:
                        panel.set_ylabel(style.label(method).replace("label propagation", "label prop."))
        column[-1].set_xlabel("snapshot")
    style.save(pictures, "06-granell-partitions")

    figure, axes = style.panels(3, 3, 6.2, sharex=True, sharey="row")
    for name, row in zip(MEASURES, axes):
        row[0].set_ylabel(name)
        for cycle, panel, top, bottom in zip(CYCLES, row, axes[0], axes[-1]):
            for method in ALL:
                panel.plot(np.mean(curves[method, cycle, name], axis=0), **style.line(method, 0.85))
            top.set_title(cycle)
            bottom.set_xlabel("snapshot")
    style.legend(figure, axes[0, 0])
    style.save(figure, "07-granell-scores")

    def cell(method: str, cycle: str) -> str:
        means = ", ".join(f"{np.mean(curves[method, cycle, name]):.3f}" for name in MEASURES)
        return f"{means}; {np.mean(moved[method, cycle]):.1%}"

    caption = f"Means over all snapshots and {len(SEEDS)} seeds: {', '.join(MEASURES)}; nodes moved per snapshot."
    rows = ([titled(m), *(cell(m, cycle) for cycle in CYCLES)] for m in ["planted", *ALL])
    page.put("figure 7", caption + "\n\n" + table(["Method", *CYCLES], rows))

    def judge(method: str) -> tuple[bool, str]:
        shares = [float(np.mean(np.array(curves[method, cycle, "NMI"]) >= 0.9)) for cycle in CYCLES]
        return min(shares) >= 0.75, ", ".join(f"{share:.0%}" for share in shares)

    page.claim(7, "Granell's benchmarks are mostly solved", "NMI 0.9 or more in 75% of the snapshots of each", judge)
