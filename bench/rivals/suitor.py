"""Prints the weight of NetworKit's Suitor matching of a file of "u v w" lines with ids from 0."""

import sys

import networkit

graph = networkit.graphio.EdgeListReader(" ", 0).read(sys.argv[1])
matcher = networkit.matching.SuitorMatcher(graph, sortSuitor=False)
matcher.run()
print(matcher.getMatching().weight(graph))
