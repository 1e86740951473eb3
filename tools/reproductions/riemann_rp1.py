"""Moe et al., figure 4: the Riemann problem of four shocks."""

from ._moe_shocks import four_quadrants

reproduce = four_quadrants
