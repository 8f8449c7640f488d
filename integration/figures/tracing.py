"""Counts from inside the engine, by way of alpa/trace_test.go."""

import json
import tempfile
from pathlib import Path

import numpy as np

from graphs import Ints
from workspace import run


def trace(kind: str, edge_lists: dict[str, Ints]) -> dict[str, dict[str, list[int]]]:
    """Returns the counts by name and method. The kind is "convergence" or "involved"."""
    with tempfile.TemporaryDirectory() as folder:
        for name, edges in edge_lists.items():
            np.savetxt(Path(folder, f"{name}.{kind}"), edges, fmt="%d")
        run("go", "test", "-count=1", "-run", "^TestTraceForFigures$", "./alpa", ALPA_TRACE_DIR=folder)
        return {name: json.loads(Path(folder, f"{name}.json").read_text()) for name in edge_lists}
