"""The lines that a plan is found by."""

import numpy as np
import shapely

from slabfe.arrays import Array
from slabfe.model.geometry import strip
from slabfe.model.model import Model


def context(model: Model) -> dict[str, list[Array]]:
    """The closed and open lines of the slab, its zones and its supports."""

    def rings(shapes: list[shapely.Geometry]) -> list[Array]:
        """Those of holes run the other way round."""
        parts = shapely.normalize(shapely.get_parts(np.array(shapes, object)))
        return [shapely.get_coordinates(ring) for ring in shapely.get_rings(parts)]

    parts = (*model.supports, *model.loads)
    supports = [footprint for part in parts for footprint in getattr(part, "footprints", ())]
    supports += [strip(s.path, getattr(s, "thickness", 20.0)) for s in model.supports if hasattr(s, "path")]
    supports += [shapely.Point(p).buffer(50, 2) for s in model.supports if s.type == "point" for p in s.points]
    zones = [zone.shape.intersection(model.slab.shape) for zone in model.zones]
    return {"outline": rings([model.slab.shape]), "zones": rings(zones), "supports": rings(supports)}
