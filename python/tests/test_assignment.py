import numpy as np
import pytest
from scipy import optimize

import augmatch


@pytest.mark.parametrize("maximize", [False, True])
@pytest.mark.parametrize("shape", [(0, 0), (0, 3), (1, 1), (6, 6), (9, 3), (3, 9), (520, 510)])
def test_agrees_with_scipy(shape, maximize):
    costs = np.random.default_rng(2).normal(size=shape).T
    ours = augmatch.linear_sum_assignment(costs, maximize)
    for got, want in zip(ours, optimize.linear_sum_assignment(costs, maximize), strict=True):
        np.testing.assert_array_equal(got, want, strict=True)


def test_a_symmetric_matrix_has_two_sides():
    assert augmatch.linear_sum_assignment(1 - np.eye(4))[1].tolist() == [0, 1, 2, 3]


def test_unsigned_costs_do_not_wrap():
    assert augmatch.linear_sum_assignment(np.array([[0, 5], [5, 0]], np.uint8), maximize=True)[1].tolist() == [1, 0]


@pytest.mark.parametrize(
    ("costs", "maximize"),
    [
        ([1, 2], False),
        ([[np.nan, 1], [1, 2]], False),
        ([[-np.inf, 1], [1, 2]], False),
        ([[np.inf, 1], [1, 2]], True),
        ([[np.inf, np.inf], [1, 2]], False),
        ([[-np.inf, 1], [-np.inf, 2]], True),
        ([[np.inf]], False),
    ],
)
def test_refuses_as_scipy_does(costs, maximize):
    with pytest.raises(ValueError, match="matrix") as theirs:
        optimize.linear_sum_assignment(costs, maximize)
    with pytest.raises(ValueError, match="matrix") as ours:
        augmatch.linear_sum_assignment(costs, maximize)
    assert str(ours.value) == str(theirs.value)
