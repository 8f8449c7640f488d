"""The folders and programs of one run, and its cache."""

import hashlib
import os
import pickle
import platform
import subprocess
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import TypeVar

ROOT = Path(__file__).resolve().parents[2]
WORK = ROOT / ".cache" / "figures"
T = TypeVar("T")

_used: set[Path] = set()


def run(*command: object, stdin: bytes = b"", **variables: str) -> bytes:
    """Returns a command's output. One thread keeps processor times comparable."""
    words = [str(word) for word in command]
    done = subprocess.run(words, input=stdin, capture_output=True, cwd=ROOT, env=os.environ | {"GOMAXPROCS": "1"} | variables)
    if done.returncode != 0:
        raise SystemExit(f"figures: {' '.join(words)} failed: {(done.stderr or done.stdout).decode().strip()}")
    return done.stdout


@cache
def program(package: str) -> tuple[Path, str]:
    """Builds a command, and returns it with a digest that only its source and the compiler change."""
    path = WORK / "bin" / Path(package).name
    run("go", "build", "-buildvcs=false", "-ldflags=-buildid=", "-o", path, f"./{package}")
    return path, digest(path)


def alpa(*arguments: object, stdin: bytes = b"") -> bytes:
    return run(program("cmd/alpa")[0], *arguments, stdin=stdin)


def digest(*paths: Path) -> str:
    return hashlib.sha256(b"".join(hashlib.sha256(path.read_bytes()).digest() for path in paths)).hexdigest()


@cache
def processor() -> str:
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    names = [line.partition(":")[2].strip() for line in lines if line.startswith("model name")]
    return names[0] if names else platform.processor() or platform.machine()


def cached(key: tuple[object, ...], compute: Callable[[], T]) -> T:
    """The key must hold a digest of all code and input behind the value. Timings also depend on the processor."""
    path = WORK / "results" / hashlib.sha256(repr((key, processor())).encode()).hexdigest()
    _used.add(path)
    if not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        path.with_suffix(".part").write_bytes(pickle.dumps(compute()))
        path.with_suffix(".part").replace(path)
    value: T = pickle.loads(path.read_bytes())
    return value


def drop_unused_results() -> None:
    for path in set((WORK / "results").iterdir()) - _used:
        path.unlink()
