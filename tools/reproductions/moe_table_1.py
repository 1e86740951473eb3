"""Moe et al., table 1: the errors of the cos^6 bump, for three values of alpha."""

from ._moe_tables import Table, compare
from ._study import Study

# The paper prints these errors beside N = 5, 8, 14, 24, 42, 73, 127, 222, 388 and 679.
PAPER: Table = {
    5: (3.78e-1, 8.73e-1, 3.78e-1),
    8: (5.61e-1, 9.00e-1, 5.61e-1),
    15: (2.32e-1, 8.22e-1, 2.34e-1),
    26: (5.38e-2, 7.04e-1, 1.74e-1),
    46: (4.24e-3, 4.78e-1, 7.82e-2),
    82: (3.65e-4, 2.24e-1, 2.19e-2),
    143: (3.89e-5, 8.84e-2, 2.73e-3),
    251: (4.10e-6, 2.97e-2, 4.10e-6),
    439: (4.38e-7, 9.37e-3, 4.38e-7),
    769: (4.65e-8, 2.76e-3, 4.65e-8),
}


def reproduce(study: Study) -> None:
    compare(study, "cases/cosine_bump.toml", PAPER, [*PAPER][:4 if study.quick else None],
            lambda cells: {"define.cells": cells}, "50 h^1.5")
