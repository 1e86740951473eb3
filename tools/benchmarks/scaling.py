"""How time and memory change with the ranks and the mesh."""

import time
from concurrent.futures import ThreadPoolExecutor

from benchmarks.grid_file import write_triangles
from benchmarks.harness import Bench, vortex
from reproductions._tables import print_table


def ranks_and_size(bench: Bench) -> None:
    def two_apart() -> float:
        """What the machine allows two ranks: the slower of two halves that never communicate."""
        def half(label: str) -> float:
            run = bench.run("cases/vortex.toml", vortex(2, "triangle", 141, 120), label=label)
            return run.summary["ns_per_cell_stage"]

        with ThreadPoolExecutor(2) as pool:
            return max(pool.map(half, ["first", "second"]))

    runs = [(63, 1, 600), (200, 1, 120), (200, 2, 120), (632, 1, 6)]
    times = bench.medians({
        (f"{2 * side**2:,}", str(ranks)):
        bench.speed("cases/vortex.toml", vortex(2, "triangle", side, steps), ranks)
        for side, ranks, steps in runs} | {("2 x 39,762", "two separate runs"): two_apart})
    print_table(["P2 triangles", "Ranks", "ns for a cell and stage, times the ranks"],
                [[*key, f"{value:.1f}"] for key, value in times.items()])
    print(f"Two ranks are {2 * times['80,000', '1'] / times['80,000', '2']:.2f} times as fast as "
          "one.\n")


def memory(bench: Bench) -> None:
    def start(side: int, ranks: int, limiter: str = "auto") -> tuple[float, list[float]]:
        """Seconds to the end of the first step, and each rank's megabytes."""
        mesh = write_triangles(bench.subfolder("meshes"), side)
        begun = time.time()
        run = bench.run("cases/double_mach.toml", {
            "mesh": f'{{file="{mesh}"}}', "boundary": '[{on="*", type="state"}]',
            "limiter.name": limiter, "time.max_steps": 1}, ranks)
        set_up = (run.folder / "resolved.toml").stat().st_mtime - begun
        return set_up + run.summary["seconds_stepping"], run.summary["peak_memory_mb"]

    side = 708
    rows = []
    for ranks, limiter in [(1, "auto"), (1, "kuzmin"), (2, "auto"), (8, "auto")]:
        libraries = min(start(4, ranks)[1])
        seconds, peaks = start(side, ranks, limiter)
        own = [peak - libraries for peak in peaks]
        rows.append([ranks, limiter, f"{seconds:.1f}", f"{libraries:.0f}", f"{own[0]:.0f}",
                     f"{max(own[1:]):.0f}" if ranks > 1 else "",
                     f"{sum(own) * 2**20 / (2 * side**2):.0f}"])
    print(f"{2 * side**2:,} P2 triangles, from a Gmsh file, with a checkpoint after one step:\n")
    print_table(["Ranks", "Limiter", "Seconds", "Libraries, MB", "Reader, MB", "Others, MB",
                 "Bytes a cell"], rows)
