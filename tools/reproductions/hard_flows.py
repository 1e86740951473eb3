"""Strong shocks and near vacuum, at P1 to P3 on triangles and quads, with default settings."""

from ._gas import blast_radius, conservation_error
from ._pictures import draw
from ._study import ROOT, Study
from ._tables import print_table

CASES = ["sedov", "leblanc", "double_rarefaction", "blast_waves", "corner_diffraction",
         "mach_2000_jet"]
PICTURES = {"sedov": "field", "corner_diffraction": "contours", "mach_2000_jet": "schlieren"}


def mesh_of(case: str, shape: str) -> dict[str, object]:
    if case != "corner_diffraction":
        return {"mesh.rectangle.shape": shape}
    return {"mesh.file": ROOT / f"meshes/corner{'_triangles' * (shape == 'triangle')}.msh"}


def reproduce(study: Study) -> None:
    rows = []
    for case in CASES:
        runs = {(degree, shape): study.run(f"cases/{case}.toml", mesh_of(case, shape) | {
            "scheme.degree": degree, "output.cells": True}, f"{case}_{shape}_p{degree}")
            for degree in ((1,) if study.quick else (1, 2, 3)) for shape in ("triangle", "quad")}
        least = [min(run.summary["range"][name]["min"] for run in runs.values())
                 for name in ("rho", "p")]
        worst = max(map(conservation_error, runs.values()))
        rows.append([f"`{case}`", *(f"{value:.1e}" for value in [*least, worst])])
        if case == "sedov":
            radii = [blast_radius(run) for run in runs.values()]
        if case in PICTURES and not study.quick:
            draw(runs[2, "quad"], study.picture(case), f"{PICTURES[case]} --width 400")
    print_table(["Case", "Least density", "Least pressure", "Conservation"], rows)
    print(f"Sedov's shock lies at {min(radii):.3f} to {max(radii):.3f}; theory says 1.")
