"""Figures 10 and 11: modularity and cost on the two Internet data sets."""

from dataclasses import dataclass, replace

import numpy as np

import style
from graphs import Series
from methods import ALL, OURS, Run, detect
from page import Page, table, titled
from scores import Floats, mean_moved, modularity

SMOOTHING = 15  # snapshots in the running median of a long series
PAPER_DAYS = 365  # the paper's method needs minutes for the rest of AS-733


@dataclass
class Outcome:
    modularity: Floats
    seconds: Floats
    moved: float
    splits_and_merges: str

    def jitter(self) -> float:
        return float(np.abs(np.diff(self.modularity)).mean())

    def cost(self) -> float:
        """The first snapshot is left out: it is built from nothing, and is no update."""
        return float(self.seconds[1:].mean())


def _measure(method: str, series: Series, run: Run) -> Outcome:
    return Outcome(
        np.array(list(map(modularity, series.graphs, run.labels))),
        np.array(run.seconds[: len(series.graphs)]),
        mean_moved(series.graphs, run.labels),
        f"{run.events['split']:,}, {run.events['merge']:,}" if method in OURS else "",
    )


def _running_median(values: Floats) -> Floats:
    half = SMOOTHING // 2
    return np.array([np.median(values[max(0, i - half) : i + half + 1]) for i in range(len(values))])


def _plot(name: str, outcomes: dict[str, Outcome]) -> None:
    long = len(outcomes["Infomap"].seconds) > 100
    figure, (quality, cost) = style.panels(2, 1, 6, sharex=True) if long else style.panels(1, 2, 3.4)
    for method, outcome in outcomes.items():
        snapshots = np.arange(1, len(outcome.seconds) + 1)
        for panel, values in [(quality, outcome.modularity), (cost, 1000 * outcome.seconds)]:
            if long:
                panel.plot(snapshots, values, ".", markersize=1.5, alpha=0.3, color=style.COLOURS[method])
            panel.plot(snapshots, _running_median(values) if long else values, "-" if long else "o-", **style.line(method))
    if long:  # a few collapsed days would flatten the rest
        low, high = np.percentile(np.concatenate([o.modularity for o in outcomes.values()]), [0.5, 99.8])
        quality.set_ylim(low - 0.01, high + 0.01)
    quality.set(ylabel="modularity", xlabel="" if long else "snapshot")
    cost.set(ylabel="processor time (ms)", xlabel="snapshot", yscale="log")
    style.legend(figure, quality)
    style.save(figure, name)


def _table(outcomes: dict[str, Outcome]) -> str:
    heading = [
        "Method",
        "Modularity",
        "Its change per snapshot",
        "Nodes moved",
        "Splits, merges",
        "First snapshot",
        "Each later one",
    ]
    rows = (
        [titled(m), f"{o.modularity.mean():.3f}", f"{o.jitter():.4f}", f"{o.moved:.1%}", o.splits_and_merges]
        + [f"{1000 * seconds:,.1f} ms" for seconds in (o.seconds[0], o.cost())]
        for m, o in outcomes.items()
    )
    return table(heading, rows)


def _speed(ours: Outcome, infomap: Outcome, least: float) -> tuple[bool, str]:
    ratio = infomap.cost() / ours.cost()
    return ratio >= least, f"{ratio:.1f} times as fast" if ratio >= 1 else f"{1 / ratio:.1f} times as slow"


def draw_as_733(page: Page, series: Series) -> None:
    start = replace(series, graphs=series.graphs[:PAPER_DAYS])
    runs = {m: detect(m, start if m == "paper" else series) for m in ALL}
    whole = {m: _measure(m, series, run) for m, run in runs.items() if m != "paper"}
    early = {m: _measure(m, start, runs[m]) for m in ["paper", "Infomap"]}
    outcomes = {m: whole.get(m) or early[m] for m in ALL}
    _plot("10-as-733", outcomes)
    page.put("figure 10", f"All {len(series.graphs)} days:\n\n{_table(whole)}\n\nThe first {PAPER_DAYS}:\n\n{_table(early)}")

    infomap = {m: (whole if m in whole else early)["Infomap"] for m in OURS}  # on the same days
    ahead = {m: float(np.mean(outcomes[m].modularity > infomap[m].modularity)) for m in OURS}
    jitter = {m: outcomes[m].jitter() / infomap[m].jitter() for m in OURS}
    page.claim(10, "Modularity beats Infomap's on most days", "On over half", lambda m: (ahead[m] > 0.5, f"{ahead[m]:.0%}"))
    page.claim(
        10, "Modularity is steadier", "Its daily change over Infomap's is below 1", lambda m: (jitter[m] < 1, f"{jitter[m]:.2f}")
    )
    page.claim(10, "Twice as fast as Infomap", "Over all days but the first", lambda m: _speed(outcomes[m], infomap[m], 2))


def draw_oregon(page: Page, series: Series) -> None:
    outcomes = {m: _measure(m, series, detect(m, series)) for m in ALL}
    _plot("11-oregon", outcomes)
    page.put("figure 11", _table(outcomes))
    infomap = outcomes["Infomap"]
    lead = {m: float(np.mean(outcomes[m].modularity - infomap.modularity)) for m in OURS}
    page.claim(11, "Modularity is near Infomap's", "At most 0.02 below", lambda m: (lead[m] >= -0.02, f"{lead[m]:+.3f}"))
    page.claim(11, "Faster than Infomap", "Over all weeks but the first", lambda m: _speed(outcomes[m], infomap, 1))
