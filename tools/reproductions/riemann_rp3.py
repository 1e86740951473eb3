"""Moe et al., figure 4: the Riemann problem of four slip lines."""

from ._moe_shocks import four_quadrants

reproduce = four_quadrants
