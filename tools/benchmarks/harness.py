"""Runs programs in turn, and takes medians."""

import re
import statistics
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Callable, Mapping, TypeVar

from reproductions._study import PROGRAM, ROOT, Run, Settings, Study

Key = TypeVar("Key")


@dataclass
class Bench:
    folder: Path
    rounds: int
    reference: Path | None

    def run(self, case: str, settings: Settings, ranks: int = 1, label: str = "run") -> Run:
        study = Study("benchmark", self.folder, self.folder, ranks, [], quick=False, reuse=False)
        return study.run(case, {"output.vtk": False, **settings}, label)

    def speed(self, case: str, settings: Settings, ranks: int = 1) -> Callable[[], float]:
        """A measurement of the nanoseconds for a cell and stage."""
        return lambda: self.run(case, settings, ranks).summary["ns_per_cell_stage"]

    def medians(self, measurements: Mapping[Key, Callable[[], float]]) -> dict[Key, float]:
        """Each round takes every measurement once, so that a slow spell hits them all alike."""
        rounds = [{key: take() for key, take in measurements.items()} for _ in range(self.rounds)]
        return {key: statistics.median(one[key] for one in rounds) for key in measurements}

    def subfolder(self, name: str) -> Path:
        (self.folder / name).mkdir(parents=True, exist_ok=True)
        return self.folder / name


def output_of(*words: object, cwd: Path | None = None, env: Mapping[str, str] | None = None) -> str:
    return subprocess.run(list(map(str, words)), cwd=cwd, env=env, check=True, text=True,
                          stdin=subprocess.DEVNULL, stdout=subprocess.PIPE).stdout


def install(group: str) -> None:
    subprocess.run([ROOT / "tools/install", group], check=True, stdout=sys.stderr)


def processor() -> str:
    name = re.search(r"Model name:\s*(.*)", output_of("env", "LC_ALL=C", "lscpu"))
    return f"{output_of(PROGRAM, '--version').strip()} on {name[1] if name else 'this machine'}"


def vortex(degree: int, shape: str, side: int, steps: int) -> dict[str, object]:
    """Settings for timing cases/vortex.toml."""
    return {"scheme.degree": degree, "scheme.flux": "rusanov", "time.scheme": "ssprk3",
            "mesh.rectangle.shape": shape, "mesh.rectangle.cells": [side, side],
            "time.max_steps": steps, "time.end": 1000}
