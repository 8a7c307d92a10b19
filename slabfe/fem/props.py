"""Temporary props: one-sided springs at nodes, which are set tight against the slab as it lies."""

from typing import NamedTuple

import numpy as np
import shapely

from slabfe.arrays import Array
from slabfe.fem.shell import DOFS, W
from slabfe.mesh.mesh import Mesh
from slabfe.mesh.sampling import Samples, quarters, sample_area
from slabfe.model.analyses import Props


class PropSprings(NamedTuple):
    dofs: Array
    stiffness: Array
    level: Array  # the deflection at which each starts to push

    @classmethod
    def under(cls, mesh: Mesh, props: Props, u: Array) -> "PropSprings":
        """Props at a spacing act as an even bed."""
        if props.spacing:
            samples = sample_area(mesh, shapely.Polygon(props.zone)) if props.zone else quarters(mesh)
            counts = samples.weights / props.spacing**2
        else:
            samples = Samples.at_points(mesh, np.array(props.at))
            counts = np.ones(len(samples.points))
        at_nodes = mesh.interpolation(samples.points, samples.elements).T @ counts
        nodes = np.flatnonzero(at_nodes > 0)
        return cls(DOFS * nodes + W, props.stiffness * at_nodes[nodes], u[DOFS * nodes + W])

    def tangents(self, u: Array) -> Array:
        return self.stiffness * (u[self.dofs] >= self.level)

    def forces(self, u: Array) -> Array:
        return self.tangents(u) * (u[self.dofs] - self.level)
