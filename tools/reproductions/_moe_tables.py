"""What Moe, Rossmanith and Seal's two convergence tables share."""

from typing import Callable, Sequence

from ._study import Settings, Study
from ._tables import deviation, print_table

Table = dict[int, tuple[float, float, float]]  # By cells: unlimited, alpha = 0, the case's alpha.
COLUMNS: dict[str, Settings] = {
    "unlimited": {"limiter.name": "none"}, "alpha_0": {"limiter.alpha": 0}, "alpha": {}}


def compare(study: Study, case: str, paper: Table, sizes: Sequence[int],
            mesh: Callable[[int], Settings], alpha: str) -> None:
    rows = []
    for cells in sizes:
        row = [str(cells)]
        for (label, limiter), theirs in zip(COLUMNS.items(), paper[cells]):
            run = study.run(case, {**mesh(cells), **limiter, "output.vtk": False},
                            f"{label}_{cells}")
            ours = run.summary["errors"]["relative_to_projection"]
            row += [f"{ours:.2e} ({deviation(ours, theirs)})", f"{theirs:.2e}"]
        rows.append(row)
    print_table(["N", "No limiter", "Paper", "α = 0", "Paper", f"α = {alpha}", "Paper"], rows)
