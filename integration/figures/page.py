"""Fills docs/paper.md between its markers."""

import re
from collections.abc import Callable, Iterable, Sequence

from methods import OURS
from workspace import ROOT


def titled(method: str) -> str:
    return f"`{method}`" if method in OURS else method


def table(heading: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    return "\n".join("| " + " | ".join(map(str, row)) + " |" for row in [heading, ["---"] * len(heading), *rows])


class Page:
    def __init__(self) -> None:
        self._blocks: dict[str, str] = {}
        self._claims: list[list[str]] = []

    def put(self, marker: str, text: str) -> None:
        self._blocks[marker] = text

    def claim(self, figure: int, claim: str, test: str, judge: Callable[[str], tuple[bool, str]]) -> None:
        """The judge says for a method whether the claim holds, and what was measured."""
        verdicts = [f"{'holds' if holds else '**fails**'}: {value}" for holds, value in map(judge, OURS)]
        self._claims.append([str(figure), claim, test, *verdicts])

    def write(self) -> None:
        self.put("claims", table(["Figure", "The paper's claim", "Our test", *map(titled, OURS)], self._claims))
        path = ROOT / "docs" / "paper.md"
        text = path.read_text()
        for marker, block in self._blocks.items():
            begin, end = f"<!-- begin {marker} -->", f"<!-- end {marker} -->"
            found = re.search(f"{begin}.*?{end}", text, re.DOTALL)
            if not found:
                raise SystemExit(f"figures: {path} has no place for {marker}: add the lines {begin} and {end}")
            text = text.replace(found[0], f"{begin}\n\n{block}\n\n{end}")
        path.write_text(text)
