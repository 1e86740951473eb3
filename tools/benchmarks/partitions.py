"""Real partitions of a large mesh, and a model of the parallel efficiency that they allow."""

import json
import math

from benchmarks.grid_file import write_triangles
from benchmarks.harness import Bench, output_of
from reproductions._study import PROGRAM
from reproductions._tables import print_table

LATENCY = 2e-6  # Seconds for a message.
BANDWIDTH = 1e9  # Bytes a second for each rank.
BYTES_PER_CELL = 24 * 8  # The Euler equations at degree 2.
EXCHANGES = 2  # In a stage: before the limiter, and before the residual.
STAGES = 3


def model(bench: Bench) -> None:
    cell_time = 1e-9 * bench.medians({"time": bench.speed("cases/double_mach.toml", {
        "mesh.rectangle.cells": [128, 32]})})["time"]
    mesh = write_triangles(bench.subfolder("meshes"), 1415)
    rows = []
    for parts in (64, 256, 1024, 4096):
        report = json.loads(output_of(PROGRAM, "mesh", mesh, "--parts", parts, "--json"))
        split = report["partition"]
        cells, halo, neighbours = split["cells"], split["halo"], split["neighbours"]
        # The worst of each on one rank, no overlap, and a halo cell as dear as half an owned one.
        work = (cells["max"] + halo["max"] / 2) * cell_time
        exchange = neighbours["max"] * LATENCY + halo["max"] * BYTES_PER_CELL / BANDWIDTH
        stage = work + EXCHANGES * exchange + 2 * math.log2(parts) * LATENCY / STAGES
        rows.append([parts, f"{cells['mean']:,.0f}", f"{split['balance']:.3f}",
                     f"{halo['mean']:.0f} / {halo['max']}",
                     f"{neighbours['mean']:.1f} / {neighbours['max']}",
                     f"{cells['mean'] * cell_time / stage:.0%}"])
    print(f"{report['cells']:,} triangles at {1e9 * cell_time:.0f} ns for a cell and stage:\n")
    print_table(["Parts", "Cells a part", "Balance", "Halo, mean / most", "Neighbours, mean / most",
                 "Modelled efficiency"], rows)
