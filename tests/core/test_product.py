import itertools

import numpy as np
import pytest

from chd_toolbox.core import Progress, product

LAYOUTS = [np.ascontiguousarray, np.asfortranarray, lambda m: np.repeat(m, 2, axis=1)[:, ::2]]


@pytest.fixture
def speeds(monkeypatch):
    def pretend(by_scipy, by_numpy):
        monkeypatch.setattr(product, "_flops", {product._with_scipy: by_scipy, product._with_numpy: by_numpy}.get)
        product._best_route.cache_clear()

    yield pretend
    product._best_route.cache_clear()


@pytest.mark.parametrize("add", [product._with_numpy, product._with_scipy])
@pytest.mark.parametrize("dtype", ["f4", "f8"])
@pytest.mark.parametrize("shape", [(3, 5, 7), (1, 4, 6), (4, 1, 2), (5, 3, 1)])
def test_both_routes_add_the_product_in_any_layout(add, dtype, shape):
    rng, (rows, inner, cols) = np.random.default_rng(0), shape
    matrices = [rng.random(size).astype(dtype) for size in ((rows, cols), (rows, inner), (inner, cols))]
    for layouts in itertools.product(LAYOUTS, repeat=3):
        total, left, right = (layout(matrix.copy()) for layout, matrix in zip(layouts, matrices))
        add(total, left, right)
        np.testing.assert_allclose(total, matrices[0] + np.einsum("ik,kj", *matrices[1:]), rtol=1e-5)


@pytest.mark.parametrize(
    ("by_scipy", "by_numpy", "route", "warns"),
    [(1e11, 1e9, "_with_scipy", False), (1e9, 1e11, "_with_numpy", False), (1e9, 1e9, "_with_scipy", True)],
)
def test_the_fast_route_is_taken_and_two_slow_ones_are_reported(speeds, by_scipy, by_numpy, route, warns):
    speeds(by_scipy, by_numpy)
    said = []
    product.warn_if_slow(1e12, Progress(warn=said.append))
    assert product._best_route().add.__name__ == route
    assert bool(said) == warns
