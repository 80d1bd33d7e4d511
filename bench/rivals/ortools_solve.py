"""Solves a two-sided file of "left right weight" lines with OR-tools, and prints the total and the seconds.

With no more arguments it finds the cheapest full assignment. With a capacity for each side it finds
the heaviest choice of pairs. Ids count from 0 on each side, and no pair repeats. The time leaves out
the reading.
"""

import sys
import time

import numpy
from ortools.graph.python import linear_sum_assignment, min_cost_flow


def cheapest(left, right, cost):
    solver = linear_sum_assignment.SimpleLinearSumAssignment()
    solver.add_arcs_with_cost(left, right, cost)
    if solver.solve() != solver.OPTIMAL:
        sys.exit("there is no full assignment")
    return solver.optimal_cost()


def heaviest(left, right, weight, left_seats, right_seats):
    lefts, rights = left.max() + 1, right.max() + 1
    sink = lefts + rights
    solver = min_cost_flow.SimpleMinCostFlow()
    solver.add_arcs_with_capacity_and_unit_cost(left, lefts + right, numpy.ones_like(weight), -weight)

    # Every vertex drains into the sink: a right one its pairs, and a left one its empty seats.
    seats = numpy.repeat([left_seats, right_seats], [lefts, rights])
    solver.add_arcs_with_capacity_and_unit_cost(
        numpy.arange(sink), numpy.full(sink, sink), seats, numpy.zeros_like(seats)
    )
    solver.set_nodes_supplies(numpy.arange(lefts), seats[:lefts])
    solver.set_node_supply(sink, -left_seats * lefts)
    if solver.solve() != solver.OPTIMAL:
        sys.exit("the flow has no optimum")
    return -solver.optimal_cost()


columns = [numpy.ascontiguousarray(c) for c in numpy.loadtxt(sys.argv[1], dtype=numpy.int64, unpack=True)]
seats = [int(count) for count in sys.argv[2:]]
began = time.perf_counter()
total = heaviest(*columns, *seats) if seats else cheapest(*columns)
print(total, time.perf_counter() - began)
