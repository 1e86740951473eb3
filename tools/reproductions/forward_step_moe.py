"""Moe et al., figures 7 and 8: the forward step on squares."""

from ._moe_shocks import forward_step

reproduce = forward_step
