"""Moe et al., figures 5 and 6: double Mach reflection on triangles."""

from ._moe_shocks import double_mach

reproduce = double_mach
