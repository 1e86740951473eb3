"""The supersonic vortex between curved walls: steps to the steady state, and orders in h."""

import math

from ._study import ROOT, Study
from ._tables import print_table

MESHES = ("annulus", "annulus_medium", "annulus_fine")


def reproduce(study: Study) -> None:
    rows = []
    for degree in (1, 2, 3):
        coarser = None
        for mesh in MESHES[:2 if study.quick else None]:
            settings = {"scheme.degree": degree, "mesh.file": ROOT / f"meshes/{mesh}.msh",
                        "output.vtk": False}
            summary = study.run("cases/supersonic_vortex.toml", settings,
                                f"{mesh}_p{degree}").summary
            error = summary["errors"]["rho"]["l2"]
            rows.append((degree, summary["cells"], summary["steps"],
                         f"{summary['residual_drop']:.0e}", f"{error:.2e}",
                         f"{math.log2(coarser / error):.2f}" if coarser else ""))
            coarser = error
    print_table(("Degree", "Cells", "Steps", "Residual drop", "Density L2", "Order"), rows)
