"""Beside OpenFOAM's rhoCentralFoam, on its own forwardStep tutorial."""

import os
import re
import shutil
import time
import xml.etree.ElementTree as ElementTree
from pathlib import Path

import numpy as np
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOXML import vtkXMLPUnstructuredGridReader

from benchmarks.harness import Bench, install, output_of
from reproductions._study import ROOT
from reproductions._tables import print_table

TUTORIAL = Path("/usr/share/doc/openfoam-examples/examples/compressible/rhoCentralFoam/forwardStep")
ROWS = 80  # The tutorial's cells across the channel. Densities are compared as means over them.
# Degree, and refinements of the squares of side 1/40.
OUR_RUNS = [(1, 0), (2, 0), (1, 1)]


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


def mean_density(folder: Path) -> np.ndarray:
    """The same from a run on squares, scaled to the tutorial's inflow density."""
    reader = vtkXMLPUnstructuredGridReader()
    last = list(ElementTree.parse(folder / "solution.pvd").iter("DataSet"))[-1]
    reader.SetFileName(str(folder / last.attrib["file"]))
    reader.Update()
    grid = reader.GetOutput()
    cells = grid.GetNumberOfCells()
    nodes = vtk_to_numpy(grid.GetPoints().GetData())[:, :2].reshape(cells, -1, 2)
    values = vtk_to_numpy(grid.GetPointData().GetArray("density")).reshape(cells, -1, 1)
    low, side = nodes.min(axis=1, keepdims=True), np.ptp(nodes[0, :, 0])
    powers = np.arange(round(nodes.shape[1] ** 0.5))

    def monomials(local: np.ndarray) -> np.ndarray:
        along_x, along_y = (local[..., axis, None] ** powers for axis in (0, 1))
        return (along_x[..., None] * along_y[..., None, :]).reshape(*local.shape[:-1], -1)

    # Two Gauss points a direction in each quarter of a cell are exact to degree 3.
    line = (np.array([[0.5], [1.5]]) + np.array([-0.5, 0.5]) / 3**0.5).ravel() / 2
    local = np.stack(np.meshgrid(line, line), axis=-1).reshape(-1, 2)
    samples = monomials(local) @ np.linalg.solve(monomials((nodes - low) / side), values)
    column, row = ((low + side * local) * ROWS).astype(int).reshape(-1, 2).T
    sums, counts = (np.bincount(3 * ROWS * row + column, weights, 3 * ROWS**2).reshape(ROWS, -1)
                    for weights in (samples.ravel(), None))
    density = sums / np.maximum(counts, 1)
    return density * 1.4 / density[-1, 0]


def compare(bench: Bench) -> None:
    install("peers")
    reference = mean_density(bench.reference or bench.run(
        "cases/forward_step_moe.toml", {"output.vtk": True}, label="reference").folder)
    results = {"rhoCentralFoam, h = 1/80": run_tutorial(bench.folder / "forwardStep")}
    for degree, refine in OUR_RUNS:
        run = bench.run("cases/forward_step.toml", {
            "mesh.file": ROOT / "meshes/forward_step_cartesian.msh", "mesh.refine": refine,
            "scheme.degree": degree, "scheme.flux": "hllc", "output.vtk": True, "output.every": 4})
        results[f"Machstem, P{degree}, h = 1/{40 << refine}"] = (
            run.summary["seconds_stepping"], mean_density(run.folder))
    print_table(["Forward step to t = 4", "Seconds", "L1 distance of the density"],
                [[name, f"{seconds:.1f}", f"{np.abs(density - reference).sum() / ROWS**2:.4f}"]
                 for name, (seconds, density) in results.items()])
