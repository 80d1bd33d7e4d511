"""Maximum-weight matching and assignment, with a proof.

>>> import augmatch
>>> augmatch.solve([("a", "b", 10), ("b", "c", 11), ("c", "d", 10)]).pairs
[('a', 'b', 10.0), ('c', 'd', 10.0)]
"""

from augmatch._assignment import linear_sum_assignment
from augmatch._command import Error, SolveWarning
from augmatch._result import Result
from augmatch._solve import solve

__all__ = ["Error", "Result", "SolveWarning", "linear_sum_assignment", "solve"]
