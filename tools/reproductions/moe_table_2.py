"""Moe et al., table 2: the errors of the Euler density wave, for three values of alpha."""

from ._moe_tables import Table, compare
from ._study import Study

PAPER: Table = {
    10: (1.81e-5, 4.24e-2, 1.07e-2),
    15: (3.39e-6, 3.12e-2, 6.07e-3),
    22: (6.87e-7, 2.23e-2, 2.12e-3),
    33: (1.33e-7, 1.75e-2, 8.56e-5),
    50: (2.50e-8, 1.12e-2, 2.50e-8),
    75: (4.91e-9, 7.84e-3, 4.91e-9),
    113: (9.52e-10, 5.11e-3, 9.52e-10),
}


def reproduce(study: Study) -> None:
    compare(study, "cases/density_wave.toml", PAPER, [*PAPER][:3 if study.quick else None],
            lambda cells: {"mesh.rectangle.cells": [cells, cells]}, "0.5 h^1.5")
