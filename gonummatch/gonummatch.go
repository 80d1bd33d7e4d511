// Package gonummatch finds maximum-weight matchings in gonum's weighted graphs.
package gonummatch

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/graph"

	"example.com/augmatch/driver"
)

// Solve matches g as driver.Solve does, and returns the matched edges of g itself. The result
// names each vertex by its ID in decimal.
//
// In a directed graph, two opposite edges are repeats of one pair, and Solve returns the one
// whose weight was used, or else the first.
func Solve(ctx context.Context, g graph.Weighted, o driver.Options) ([]graph.WeightedEdge, *driver.Result, error) {
	_, directed := g.(graph.Directed)
	name := func(n graph.Node) string { return strconv.FormatInt(n.ID(), 10) }
	result, err := driver.Solve(ctx, driver.Seq(func(yield func(driver.Edge) bool) {
		for _, u := range byID(g.Nodes()) {
			for _, v := range byID(g.From(u.ID())) {
				if (directed || u.ID() <= v.ID()) && !yield(driver.Edge{Source: name(u), Target: name(v), Weight: g.WeightedEdge(u.ID(), v.ID()).Weight()}) {
					return
				}
			}
		}
	}), o)
	if result == nil {
		return nil, nil, err
	}
	var edges []graph.WeightedEdge
	for pair := range result.Pairs() {
		u, errU := strconv.ParseInt(pair.Source, 10, 64)
		v, errV := strconv.ParseInt(pair.Target, 10, 64)
		if err := errors.Join(errU, errV); err != nil {
			return nil, nil, err
		}
		edge, back := g.WeightedEdge(u, v), g.WeightedEdge(v, u)
		if edge == nil || back != nil && edge.Weight() != pair.Weight && back.Weight() == pair.Weight {
			edge = back
		}
		edges = append(edges, edge)
	}
	return edges, result, err
}

// byID sorts the nodes, since gonum's own order changes from run to run.
func byID(nodes graph.Nodes) []graph.Node {
	return slices.SortedFunc(slices.Values(graph.NodesOf(nodes)), func(a, b graph.Node) int { return cmp.Compare(a.ID(), b.ID()) })
}
