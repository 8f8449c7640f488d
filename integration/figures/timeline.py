"""A picture of who is where: a row for each node, a column for each snapshot, a colour for each community."""

from collections import Counter

import matplotlib
import numpy as np
from matplotlib.axes import Axes

from graphs import Ints, Series
from methods import OURS
from style import label

_tab20 = matplotlib.colormaps["tab20"](np.arange(20))[:, :3]
# Strong colours first, and no greys: grey means no community.
PALETTE = _tab20[[0, 2, 4, 6, 8, 10, 12, 16, 18, 1, 3, 5, 7, 9, 11, 13, 17, 19]]
ABSENT = -1


def _grid(series: Series, labels: list[Ints]) -> Ints:
    grid = np.full((max(graph.nodes[-1] for graph in series.graphs) + 1, len(labels)), ABSENT)
    for column, graph in enumerate(series.graphs):
        grid[graph.nodes, column] = labels[column]
    return grid[1:]


def _with_lasting_ids(grid: Ints) -> Ints:
    """Reruns number their groups anew each time, so hand the ids on by largest overlap."""
    grid = grid.copy()
    for column in range(1, grid.shape[1]):
        before, after = grid[:, column - 1].tolist(), grid[:, column].tolist()
        heirs = {ABSENT: ABSENT}
        for (old, new), _ in Counter(zip(before, after)).most_common():
            if new not in heirs and old not in heirs.values():
                heirs[new] = old
        unused = int(grid[:, :column].max())
        grid[:, column] = [heirs.get(new, unused + new) for new in after]
    return grid


def _shades(grid: Ints, truth: Ints, ids: list[int]) -> list[int]:
    """A planted community lends its colour to its best match. All others share the colours that are left."""
    shade: dict[int, int] = {}
    for (found, planted), _ in Counter(zip(grid.ravel().tolist(), truth.ravel().tolist())).most_common():
        if found > 0 and found not in shade and planted - 1 not in shade.values():
            shade[found] = planted - 1
    taken = int(truth.max())
    return [shade.get(found, taken + i % (len(PALETTE) - taken)) for i, found in enumerate(ids)]


def draw(axes: Axes, method: str, series: Series, labels: list[Ints], sort: bool = True) -> None:
    """Sorting puts the nodes of a planted community together."""
    truth, grid = _grid(series, series.truths), _grid(series, labels)
    if method != "planted" and method not in OURS:
        grid = _with_lasting_ids(grid)
    if sort:
        first = truth[np.arange(len(truth)), (truth != ABSENT).argmax(axis=1)]
        order = np.lexsort((truth[:, -1], first))
        truth, grid = truth[order], grid[order]

    ids, cells = np.unique(grid, return_inverse=True)
    colours = PALETTE[_shades(grid, truth, ids.tolist())]
    colours[ids == 0], colours[ids == ABSENT] = 0.8, 1.0
    extent = (0, int(series.names[-1]), 0, len(grid))
    axes.imshow(colours[cells.reshape(grid.shape)], aspect="auto", origin="lower", interpolation="nearest", extent=extent)
    axes.set_title(label(method))
