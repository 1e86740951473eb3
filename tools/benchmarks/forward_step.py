"""Beside OpenFOAM's rhoCentralFoam, on its own forwardStep tutorial."""

import os
import re
import shutil
import time
from pathlib import Path

import numpy as np

from benchmarks.harness import Bench, install, output_of
from reproductions._pictures import sampled
from reproductions._study import ROOT, Run
from reproductions._tables import print_table

TUTORIAL = Path("/usr/share/doc/openfoam-examples/examples/compressible/rhoCentralFoam/forwardStep")
ROWS = 80  # The tutorial's cells across the channel. Densities are compared as means over them.
# The mesh and the degree.
OUR_RUNS = [("forward_step_cartesian", 1), ("forward_step_cartesian", 2),
            ("forward_step", 1), ("forward_step", 2)]


def run_tutorial(folder: Path) -> tuple[float, np.ndarray]:
    """Seconds, and the density by row and column with zeros in the step."""
    shutil.rmtree(folder, ignore_errors=True)
    shutil.copytree(TUTORIAL, folder)
    environment = dict(os.environ) | {"WM_PROJECT_DIR": "/usr/share/openfoam", "PWD": str(folder)}
    control = folder / "system/controlDict"
    control.write_text(re.sub(r"writeInterval.*", "writeInterval 4;", control.read_text()))
    output_of("blockMesh", cwd=folder, env=environment)
    begun = time.perf_counter()
    output_of("rhoCentralFoam", cwd=folder, env=environment)
    seconds = time.perf_counter() - begun

    text = (folder / "4/rho").read_text()
    values = np.array(text[text.index("(\n") + 1:text.index("\n)")].split(), dtype=float)
    density = np.zeros((ROWS, 3 * ROWS))
    blocks = [density[:16, :48], density[16:, :48], density[16:, 48:]]  # In the mesh's order.
    for block, part in zip(blocks, np.split(values, np.cumsum([b.size for b in blocks[:2]]))):
        block[:] = part.reshape(block.shape)
    return seconds, density


def mean_density(run: Run) -> np.ndarray:
    """The same from 4 x 4 points in each square, scaled to the tutorial's inflow density."""
    points = sampled(run, -1, lambda plot, grid: plot.sample_window(
        grid, np.array([0.0, 3, 0, 1]), 12 * ROWS).image("density"))
    density = points.reshape(ROWS, 4, 3 * ROWS, 4).mean(axis=(1, 3))
    density[:16, 48:] = 0
    return density * 1.4 / density[-1, 0]


def compare(bench: Bench) -> None:
    install("peers")
    # On squares, the fine run has a false Mach stem above the step, as our coarse ones do.
    reference = mean_density(Run(bench.reference) if bench.reference else bench.run(
        "cases/forward_step_moe_unstructured.toml", {"output.vtk": True}, label="reference"))
    results = {"rhoCentralFoam, h = 1/80": run_tutorial(bench.folder / "forwardStep")}
    for mesh, degree in OUR_RUNS:
        run = bench.run("cases/forward_step.toml", {
            "mesh.file": ROOT / f"meshes/{mesh}.msh", "mesh.refine": 0,
            "scheme.degree": degree, "scheme.flux": "hllc", "output.vtk": True, "output.every": 4})
        results[f"Machstem, P{degree}, `{mesh}.msh`"] = (
            run.summary["seconds_stepping"], mean_density(run))
    print_table(["Forward step to t = 4", "Seconds", "L1 distance of the density"],
                [[name, f"{seconds:.1f}", f"{np.abs(density - reference).sum() / ROWS**2:.4f}"]
                 for name, (seconds, density) in results.items()])
