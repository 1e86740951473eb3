"""Moe et al., figures 2 and 3: Shu and Osher's problem, limiting primitive or conserved values."""

from ._pictures import cuts, panels, save
from ._study import Study

ALONG_THE_STRIP = [(-5, 1e-3, 5, 1e-3)]


def reproduce(study: Study) -> None:
    case = "cases/shu_osher.toml"
    fine = study.run(case, {"define.cells": 2000, "scheme.degree": 1, "limiter.name": "kuzmin",
                            "limiter.variables": "characteristic"}, "fine")
    (fine_at, fine_density), = cuts(fine, "density", ALONG_THE_STRIP)
    figure, axes = panels(2, 2)
    for column, variables in enumerate(["primitive", "conserved"]):
        run = study.run(case, {"limiter.variables": variables}, variables)
        print(run.cost())
        (at, density), = cuts(run, "density", ALONG_THE_STRIP)
        for panel in axes[column::2]:
            panel.plot(fine_at[:, 0], fine_density, "black", linewidth=0.6, label="P1, 2000 cells")
            panel.plot(at[:, 0], density, "C3", linewidth=0.9, label="P3, 200 cells")
        axes[column].set(title=f"density, bounds on {variables} variables", ylim=(0.5, 5.5))
        axes[column + 2].set(xlim=(-0.5, 2.6), ylim=(2.8, 5), xlabel="x")
    axes[0].legend(frameon=False, loc="lower left")
    save(figure, study.picture())
