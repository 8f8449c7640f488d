"""Figure 5: planted life-cycle events."""

import json
from collections import Counter

from matplotlib.figure import Figure

import style
import timeline
from graphs import generated
from methods import ALL, OURS, detect
from page import Page, table, titled
from workspace import WORK, alpa

SEEDS = range(1, 4)
EVENTS = ["birth", "grow", "shrink", "death", "split", "merge"]
PACES = {"sudden": [], "gradual": ["--gradual"]}


def _plot() -> None:
    series = generated("story --gradual", 50)
    planted = [e for e in map(json.loads, (WORK / "truth.jsonl").read_text().splitlines()) if "members" in e]
    figure = Figure(figsize=(9, 7), layout="constrained")
    grid = figure.add_gridspec(3, 3)
    axes = {"planted": figure.add_subplot(grid[0, :])} | {m: figure.add_subplot(grid[3 + i]) for i, m in enumerate(ALL)}
    for method, panel in axes.items():
        labels = series.truths if method == "planted" else detect(method, series, feed="ordered").labels
        timeline.draw(panel, method, series, labels)
        panel.tick_params(labelleft=method in ("planted", ALL[0], ALL[3]), labelbottom=method not in OURS)
    top = axes["planted"].secondary_xaxis("top")
    top.set_ticks([(e["first_step"] + e["step"]) / 2 for e in planted], [e["type"] for e in planted])
    top.tick_params(length=0)
    for event in planted[1:]:
        axes["planted"].axvline(event["first_step"], color="black", linewidth=0.5)
    figure.supxlabel("edges changed", fontsize=9)
    figure.supylabel("node", fontsize=9)
    style.save(figure, "05-story")


def _tally(method: str, pace: str) -> dict[str, Counter[str]]:
    tallies: dict[str, Counter[str]] = {event: Counter() for event in [*EVENTS, "all"]}
    truth = WORK / "truth.jsonl"
    for seed in SEEDS:
        stream = alpa("generate", "story", *PACES[pace], "--seed", seed, "--truth", truth)
        result = alpa("replay", "-", "--method", method, stdin=stream)
        for event, counts in json.loads(alpa("score", "-", "--truth", truth, "--json", stdin=result))["events"].items():
            tallies[event].update({key: counts[key] for key in ("planted", "reported", "matched")})
    return tallies


def draw(page: Page) -> None:
    _plot()
    tallies = {(method, pace): _tally(method, pace) for pace in PACES for method in OURS}
    rows = (
        [titled(method), pace, *(f"{t[e]['matched']} + {t[e]['reported'] - t[e]['matched']}" for e in EVENTS)]
        for (method, pace), t in tallies.items()
    )
    caption = f"Planted events found, of {len(SEEDS)} in as many stories, + other reports of that type:"
    page.put("figure 5", caption + "\n\n" + table(["Method", "Events", *EVENTS], rows))

    def judge(method: str) -> tuple[bool, str]:
        totals = [tallies[method, pace]["all"] for pace in PACES]
        text = " and ".join(str(t["matched"]) for t in totals) + f" of {totals[0]['planted']}"
        return all(t["matched"] == t["planted"] for t in totals), text

    page.claim(5, "All six kinds of event are recognised", "Every planted event is reported, sudden and gradual", judge)
