import numpy as np
import pytest

from relcalc.thermal.nodes import Nodes

AXES = {"a": np.array([-1.0, 0, 3]), "b": np.geomspace(1e-6, 1, 30), "c": np.array([0, 1e-9, 1, 2])}


@pytest.mark.parametrize("names", ["b", "ab", "abc"])
def test_a_plane_is_interpolated_exactly_from_only_the_nodes_that_are_met(names):
    rng = np.random.default_rng(0)
    whole = Nodes({name: AXES[name] for name in names})
    samples = {name: rng.uniform(axis[0], axis[-1], 50) for name, axis in whole.axes.items()}
    slopes = dict(zip(names, rng.normal(size=len(names)), strict=True))

    def plane(at):
        return sum(slopes[name] * at[name] for name in names)

    few = whole.around([samples])
    assert len(few) < len(whole)
    for nodes in whole, few:
        corners = nodes.locate(samples)
        assert corners.weights.min() >= 0
        assert corners.interpolate(plane(nodes.values)) == pytest.approx(plane(samples))
