"""SciPy's interface to the assignment problem."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from augmatch._command import warn
from augmatch._solve import solve_with


def linear_sum_assignment(cost_matrix: ArrayLike, maximize: bool = False) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Solves the assignment problem, as `scipy.optimize.linear_sum_assignment` does.

    Among assignments of equal cost it may choose another than SciPy. Each call starts a process,
    so SciPy is the better choice for small matrices.

    Args:
        cost_matrix: The cost of each row with each column. `inf` forbids a pair, or `-inf` when maximising.
        maximize: Find the greatest total, and not the least.

    Returns:
        The chosen rows, in order, and the column of each.

    Raises:
        ValueError: It is no matrix, holds NaN or the other infinity, or allows no full assignment.

    Example:
        >>> linear_sum_assignment([[4, 1, 3], [2, 0, 5], [3, 2, 2]])
        (array([0, 1, 2]), array([1, 0, 2]))
    """
    if isinstance(cost_matrix, np.ndarray):
        costs = np.asarray(cost_matrix).astype(float, casting="safe", copy=False)
    else:
        costs = np.asarray(cost_matrix, dtype=float)
    if costs.ndim != 2:
        raise ValueError(f"expected a matrix (2-D array), got a {costs.ndim} array")
    if costs.size == 0:
        return np.empty(0, np.intp), np.empty(0, np.intp)

    if maximize:
        costs = -costs
    if not costs.min() > -np.inf:
        raise ValueError("matrix contains invalid numeric entries")

    # Doubts about how to read the input do not apply here. Those about the result do.
    doubts: list[str] = []
    result = solve_with(costs, {"bipartite": True, "objective": "min-cost"}, None, doubts.append)
    if len(result.pairs) < min(costs.shape):
        raise ValueError("cost matrix is infeasible")
    if not result.summary["certified"]:
        warn("; ".join(doubts))

    rows, columns = np.array(sorted(pair[:2] for pair in result.pairs), dtype=np.intp).T.copy()
    return rows, columns
