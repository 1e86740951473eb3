"""Kuzmin, figures 2 to 6: the nine errors of solid body rotation, and cut lines."""

from typing import NamedTuple

from ._pictures import cuts, panels, save
from ._study import Run, Study
from ._tables import deviation, print_table


class Variant(NamedTuple):
    shape: str
    degree: int
    mass: str
    paper: float  # At h = 1/128.
    reference: dict[int, float]  # From an independent program, by squares along a side.

    @property
    def label(self) -> str:
        return f"{self.shape} P{self.degree} {self.mass}"

    def settings(self, squares: int) -> dict[str, object]:
        return {"mesh.rectangle.cells": [squares, squares], "mesh.rectangle.shape": self.shape,
                "scheme.degree": self.degree, "scheme.mass": self.mass, "time.dt": 0.128 / squares}


VARIANTS = [
    Variant("quad", 0, "consistent", 0.180, {128: 0.1803, 32: 0.2248}),
    Variant("quad", 1, "consistent", 0.0719, {128: 0.0727, 32: 0.1406}),
    Variant("quad", 2, "consistent", 0.0660, {128: 0.0661, 32: 0.1356}),
    Variant("triangle", 1, "consistent", 0.133, {128: 0.0646, 32: 0.1339}),
    Variant("triangle", 2, "consistent", 0.111, {128: 0.1091, 32: 0.1663}),
    Variant("triangle", 1, "lumped", 0.0681, {128: 0.0692, 32: 0.1354}),
    Variant("triangle", 2, "lumped", 0.0670, {128: 0.0680, 32: 0.1329}),
    Variant("triangle", 1, "limited", 0.0650, {128: 0.0645, 32: 0.1340}),
    Variant("triangle", 2, "limited", 0.0605, {128: 0.0609, 32: 0.1300}),
]
CUTS = {"y = 0.75": (0, 0.75, 1, 0.75), "y = 0.25": (0, 0.25, 1, 0.25),
        "x = 0.25": (0.25, 0, 0.25, 1), "x = 0.5": (0.5, 0, 0.5, 1)}


def draw_cut_lines(study: Study, runs: dict[str, Run]) -> None:
    figure, axes = panels(2, 2)
    curves = [("initial", runs["triangle P2 limited"], 0, "black")]
    curves += [(label, runs[label], -1, colour) for label, colour in [
        ("triangle P2 consistent", "C0"), ("triangle P2 lumped", "C2"),
        ("triangle P2 limited", "C3")]]
    for label, run, snapshot, colour in curves:
        for panel, title, (at, u) in zip(axes, CUTS, cuts(run, "u", [*CUTS.values()], snapshot)):
            panel.plot(at[:, int(title[0] == "x")], u, colour, linewidth=0.9,
                       label=label.removeprefix("triangle P2 "))
            panel.set_title(title, fontsize=10)
    axes[1].legend(frameon=False, fontsize=9)
    save(figure, study.picture())


def reproduce(study: Study) -> None:
    squares = 32 if study.quick else 128
    runs, rows = {}, []
    for variant in VARIANTS:
        run = runs[variant.label] = study.run("cases/rotation.toml", variant.settings(squares),
                                              variant.label.replace(" ", "_"))
        ours, reference = run.summary["errors"]["u"]["l2"], variant.reference[squares]
        paper = [] if study.quick else [f"{variant.paper:#.3g}", deviation(ours, variant.paper)]
        rows.append([variant.label, f"{ours:.4f}", *paper, f"{reference:.4f}",
                     deviation(ours, reference)])
    columns = ["Reference", "Difference"]
    print_table([f"h = 1/{squares}", "Ours", *([] if study.quick else ["Paper", "Difference"]),
                 *columns], rows)
    draw_cut_lines(study, runs)
