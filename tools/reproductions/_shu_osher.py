"""The L1 error of the density in Shu and Osher's problem, which has no exact solution."""

from typing import Any

import numpy as np

from ._pictures import cuts
from ._study import Run, Study

CASE = "cases/huynh_shu_osher.toml"
LENGTH = 10
PIECES = [(x, 1e-4, x + 1, 1e-4) for x in np.arange(-5, 5) * (1 - 1e-9)]


def density(run: Run) -> Any:
    """The polynomials of a run with VTK output, at 20,000 even points along the strip."""
    return np.concatenate([values for _, values in cuts(run, "density", PIECES)])


def fine_density(study: Study) -> Any:
    """The same of a run with five times the cells; twice as many again move L1 by 0.001."""
    return density(study.run(CASE, {"define.cells": 1000}, "shu_osher_fine"))


def l1_error(run: Run, fine: Any) -> float:
    """For each unit of the strip's height, against `fine_density`."""
    return float(LENGTH * np.mean(np.abs(density(run) - fine)))
