"""Moe et al., figures 7 and 8: the forward step on triangles."""

from ._moe_shocks import forward_step

reproduce = forward_step
