"""Expected values: the scalar reference."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import slabfe as sf
from slabfe.section.layup import Layup
from slabfe.section.points import LayeredPoints
from tests.section.scalar_reference import concrete_resultants
from tests.slabs import bars


def without_bars(layup, count, size=80.0):
    """The points keep the bond that the layup's bars give, but not the bars themselves."""
    points = LayeredPoints([layup], np.zeros(count, int), np.full(count, size))
    group = points.groups[0]
    group.layers = group.layers._replace(bar_area=np.zeros(0))
    return points, group


@given(
    st.integers(0, 10**6),
    st.floats(15, 100),
    st.lists(st.sampled_from([3e-6, 5e-5, 3e-4, 3e-3]), min_size=3, max_size=3),
)
def test_the_vector_kernel_equals_the_scalar_one_along_any_path(seed, fc, scales):
    """The smallest scale keeps a block elastic, so the path enters and leaves the short cut."""
    layup = Layup.of(sf.Concrete(fc=fc), 200, [bars(angle=20, area=400), bars("top")], {"plastic": sf.Steel(fy=500)})
    (points, group), rng, past = without_bars(layup, 70), np.random.default_rng(seed), np.zeros((70, 10, 5))
    for scale in scales:
        strains, now = rng.normal(size=(70, 8)) * [1, 1, 1, 0.01, 0.01, 0.01, 0, 0] * scale, np.empty_like(past)
        expected = concrete_resultants(group.law, group.layers, group.regularisation, strains, past, now)
        points.respond(10 * strains)  # a trial that is thrown away must leave no trace
        found = points.respond(strains)[:, :6]
        assert found / np.abs(expected).max(axis=0) == approx(expected / np.abs(expected).max(axis=0), abs=1e-5)
        points.accept()
        past = now
