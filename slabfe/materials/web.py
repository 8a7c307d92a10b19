"""Transverse shear: elastic until diagonal cracks form; then the concrete gains slowly, and links strain and yield."""

from typing import NamedTuple

from slabfe.jit import inline
from slabfe.materials.fastmath import larger, smaller

DIAGONAL_CRACKING = 0.17  # the shear stress over √fc, as in ACI 318
CRACKED_STIFFNESS = 1 / 30  # of the elastic one: struts, interlock and dowels
_FLATTEST_STRUT = 2.5  # its cotangent: the links' force limits the thrust
_SHIFT_FADES = 0.25  # the last share of the bars' yield strain


class Web(NamedTuple):
    """Forces are per mm of width."""

    stiffness: float
    cracking: float
    link_stiffness: float  # of a truss with struts at 45°
    link_strength: float


class WebResponse(NamedTuple):
    secant: float
    tangent: float
    damage: float  # the share of the stiffness that the secant has lost
    thrust: float  # of the struts along the slab


@inline
def respond(web: Web, strain: float, damage: float) -> WebResponse:
    """For the size of the shear strain. It unloads to the origin."""
    excess = larger(strain - web.cracking / web.stiffness, 0.0)
    links = smaller(web.link_stiffness * excess, web.link_strength)
    envelope = (
        smaller(web.stiffness * strain, web.cracking) + CRACKED_STIFFNESS * web.stiffness * excess + links
    ) / strain
    slope = CRACKED_STIFFNESS * web.stiffness + (web.link_stiffness if links < web.link_strength else 0.0)
    unloading = web.stiffness * (1 - damage)
    is_loading = (excess > 0) & (envelope <= unloading * (1 + 1e-9))
    secant = envelope if is_loading else unloading
    thrust = smaller(_FLATTEST_STRUT * links, envelope * strain - smaller(web.stiffness * strain, web.cracking))
    thrust = thrust * secant / envelope
    return WebResponse(secant, slope if is_loading else secant, 1 - secant / web.stiffness, thrust)


@inline
def shifted_tension(thrust: float, yield_force: float, bar_usage: float) -> float:
    """What bars take of their share. Struts fan out beside a load or support, so no bar yields sooner for it."""
    return smaller(thrust, yield_force / 2) * smaller(larger((1 - bar_usage) / _SHIFT_FADES, 0.0), 1.0)
