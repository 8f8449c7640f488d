"""Redraws docs/figures and the tables of docs/paper.md. Run it with `make figures`."""

import argparse
import sys
import time
from collections.abc import Callable
from pathlib import Path

import figure_changes
import figure_convergence
import figure_granell
import figure_incremental
import figure_internet
import figure_mixing
import figure_story
import graphs
import peers
import workspace
from page import Page


def main() -> None:
    parser = argparse.ArgumentParser(prog="figures", description=__doc__)
    parser.add_argument("data", type=Path, help="the folder with as-733/ and oregon-1/")
    data = parser.parse_args().data
    data_sets = {"AS-733": graphs.as_733(data), "Oregon": graphs.oregon(data)}
    page = Page()
    figures: dict[str, Callable[[], None]] = {
        "1": lambda: figure_convergence.draw(page, data_sets),
        "4": lambda: figure_incremental.draw(page),
        "5": lambda: figure_story.draw(page),
        "6 and 7": lambda: figure_granell.draw(page),
        "8": lambda: figure_mixing.draw(page),
        "9": lambda: figure_changes.draw(page, data_sets),
        "10": lambda: figure_internet.draw_as_733(page, data_sets["AS-733"]),
        "11": lambda: figure_internet.draw_oregon(page, data_sets["Oregon"]),
    }
    for name, draw in figures.items():
        start = time.monotonic()
        draw()
        print(f"figure {name}: {time.monotonic() - start:.0f} s", file=sys.stderr)
    go = workspace.run("go", "env", "GOVERSION").decode().strip()
    page.put("machine", f"Measured on one thread ({workspace.processor()}), with {go} and igraph {peers.VERSION}.")
    page.write()
    workspace.drop_unused_results()


main()
