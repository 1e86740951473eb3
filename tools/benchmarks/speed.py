"""The time for a cell and stage on one core, by degree, shape and limiter."""

import json
import subprocess
import sys

from benchmarks.harness import Bench, install, output_of, vortex
from reproductions._study import PROGRAM, ROOT
from reproductions._tables import print_table

TRIANGLE_POINTS = [1, 3, 6, 12, 16]
SIDE = 174  # As many triangles as the unstructured mesh has.


def microbenchmarks(*options: str) -> str:
    install("test")
    for words in (["-S", ROOT, "-B", PROGRAM.parent, "-DMACHSTEM_TESTS=ON"],
                  ["--build", PROGRAM.parent, "--target", "kernel_benchmarks"]):
        subprocess.run(["cmake", *map(str, words)], check=True, stdout=sys.stderr)
    return output_of(PROGRAM.parent / "kernel_benchmarks", *options)


def kernels(_: Bench) -> None:
    print(microbenchmarks("--benchmark_min_time=0.2"))


def peak_flops() -> float:
    report = microbenchmarks("--benchmark_filter=peak", "--benchmark_repetitions=5",
                             "--benchmark_min_time=0.1", "--benchmark_format=json")
    return max(entry["flops"] for entry in json.loads(report)["benchmarks"])


def flops(degree: int, shape: str) -> float:
    """For an affine cell and a stage of the Euler equations with the Rusanov flux."""
    modes = (degree + 1) * (degree + 2) // 2
    volume = TRIANGLE_POINTS[degree] if shape == "triangle" else (degree + 1) ** 2
    edge = (3 if shape == "triangle" else 4) * (degree + 1)
    products = (volume + edge) * (modes - 1) + (2 * volume + edge) * modes
    return 4 * (2 * products + 5 * modes) + 32 * volume + 76 * edge / 2


def residual(bench: Bench) -> None:
    def timing(degree: int, mesh: str) -> dict[str, object]:
        settings = vortex(degree, "triangle" if "triangle" in mesh else "quad", SIDE, 160 >> degree)
        if mesh == "general quad":
            settings["mesh.rectangle.jitter"] = 0.2
        if mesh == "unstructured triangle":
            settings = {key: value for key, value in settings.items() if "rectangle" not in key}
            settings |= {"mesh.file": ROOT / "meshes/vortex.msh", "mesh.refine": 3}
        return settings

    meshes = ["triangle", "unstructured triangle", "quad", "general quad"]
    peak = peak_flops()
    times = bench.medians({(degree, mesh): bench.speed("cases/vortex.toml", timing(degree, mesh))
                           for degree in range(1, 5) for mesh in meshes})

    def entry(degree: int, mesh: str) -> str:
        time = times[degree, mesh]
        share = flops(degree, mesh) / (1e-9 * time * peak)
        return f"{time:.0f}" + (f" ({share:.0%})" if " " not in mesh else "")

    print(f"Nanoseconds for a cell and stage, and the share of {peak / 1e9:.0f} GFlop/s:\n")
    print_table(["Degree", *meshes],
                [[degree, *(entry(degree, mesh) for mesh in meshes)] for degree in range(1, 5)])


def limiters(bench: Bench) -> None:
    """Whole runs, as the share of cells that need limiting grows with time."""
    choices = [("auto", "consistent"), ("moe", "consistent"), ("kuzmin", "consistent"),
               ("kuzmin", "limited")]
    times = bench.medians({(name, mass): bench.speed("cases/double_mach.toml", {
        "mesh.rectangle.cells": [256, 64], "limiter.name": name, "scheme.mass": mass})
        for name, mass in choices})
    print_table(["Limiter", "Mass", "ns for a cell and stage"],
                [[*choice, f"{times[choice]:.0f}"] for choice in choices])
