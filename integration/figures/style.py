"""The look that the plots share."""

import io
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from PIL import Image

from methods import OURS
from workspace import ROOT

# Okabe and Ito's colours, which stay apart for the colour-blind.
COLOURS = {
    "map": "#0072B2",
    "modularity": "#009E73",
    "paper": "#D55E00",
    "Infomap": "#222222",
    "Leiden": "#CC79A7",
    "label propagation": "#E69F00",
}

matplotlib.rcParams.update(
    {
        "font.size": 9,
        "axes.titlesize": 9.5,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "legend.frameon": False,
        "lines.markersize": 3,
    }
)


def label(method: str) -> str:
    return f"{method} rerun" if method in COLOURS and method not in OURS else method


def line(method: str, weight: float = 1) -> dict[str, Any]:
    """Our methods are drawn thicker than the reruns, and above them."""
    ours = method in OURS
    return {"color": COLOURS[method], "label": label(method), "linewidth": weight * (1.6 if ours else 0.9), "zorder": 2 + ours}


def panels(rows: int, columns: int, height: float, **options: Any) -> tuple[Figure, Any]:
    figure = Figure(figsize=(9, height), layout="constrained")
    return figure, figure.subplots(rows, columns, **options)


def legend(figure: Figure, axes: Axes, columns: int = 6) -> None:
    figure.legend(*axes.get_legend_handles_labels(), loc="outside upper center", ncols=columns)


def save(figure: Figure, name: str) -> None:
    """A palette makes the file about a third as large."""
    drawn = io.BytesIO()
    figure.savefig(drawn, format="png", dpi=130)
    path = ROOT / "docs" / "figures" / f"{name}.png"
    path.parent.mkdir(exist_ok=True)
    Image.open(drawn).convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE).save(path, optimize=True)
