"""Gives each student one project at least cost with OR-tools, and prints the cost, the pairs kept and the seconds.

    ortools_rules.py COSTS FORBID FIXED KEEP LEAST MOST CHANGE_COST

Each file has "student project cost" lines, with ids from 0. A project gets from LEAST to MOST students.
At a change cost of 0, keeping only breaks ties. The time leaves out the reading, and the rules' look-ups.
"""

import sys
import time

import numpy
from ortools.graph.python import min_cost_flow

(student, project, cost), *rules = (numpy.loadtxt(path, dtype=numpy.int64, unpack=True) for path in sys.argv[1:5])
least, most, change_cost = map(int, sys.argv[5:])
students, projects = student.max() + 1, project.max() + 1
forbidden, fixed, to_keep = (numpy.isin(student * projects + project, rule[0] * projects + rule[1]) for rule in rules)

steered = cost - change_cost * to_keep if change_cost else cost * (to_keep.sum() + 1) - to_keep
is_open = ~forbidden & ~fixed
placed, taken = numpy.bincount(student[fixed], minlength=students), numpy.bincount(project[fixed], minlength=projects)
needed = numpy.maximum(0, least - taken)
sink = students + projects
arcs = student[is_open], students + project[is_open], numpy.ones(is_open.sum(), int), steered[is_open]

began = time.perf_counter()
solver = min_cost_flow.SimpleMinCostFlow()
choices = solver.add_arcs_with_capacity_and_unit_cost(*arcs)

# A project consumes its minimum, and passes any more on to the sink.
solver.add_arcs_with_capacity_and_unit_cost(
    students + numpy.arange(projects), numpy.full(projects, sink), most - taken - needed, numpy.zeros(projects, int)
)
solver.set_nodes_supplies(
    numpy.arange(sink + 1), numpy.concatenate([1 - placed, -needed, [needed.sum() - (1 - placed).sum()]])
)
if solver.solve() != solver.OPTIMAL:
    sys.exit("the flow has no optimum")
seconds = time.perf_counter() - began

chosen = fixed.copy()
chosen[is_open] = solver.flows(choices) > 0
print(cost[chosen].sum(), (chosen & to_keep).sum(), seconds)
