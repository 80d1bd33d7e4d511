package gonummatch_test

import (
	"context"
	"fmt"
	"log"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/graph/simple"

	"example.com/augmatch/driver"
	"example.com/augmatch/gonummatch"
)

func edge(from, to int64, w float64) simple.WeightedEdge {
	return simple.WeightedEdge{F: simple.Node(from), T: simple.Node(to), W: w}
}

func ExampleSolve() {
	g := simple.NewWeightedUndirectedGraph(0, 0)
	g.SetWeightedEdge(edge(1, 2, 4))
	g.SetWeightedEdge(edge(2, 3, 5))
	g.SetWeightedEdge(edge(3, 4, 4))

	edges, result, err := gonummatch.Solve(context.Background(), g, driver.Options{Epsilon: 0.01})
	if err != nil {
		log.Fatal(err)
	}
	for _, e := range edges {
		fmt.Println(e.From(), e.To(), e.Weight())
	}
	fmt.Println(result.Summary.Weight, result.Summary.Certified)
	// Output:
	// 1 2 4
	// 3 4 4
	// 8 true
}

func TestDirectedGraphGivesTheEdgeThatWasUsed(t *testing.T) {
	g := simple.NewWeightedDirectedGraph(0, 0)
	g.SetWeightedEdge(edge(1, -2, 2))
	g.SetWeightedEdge(edge(-2, 1, 9))
	g.SetWeightedEdge(edge(1<<40, 7, 3))
	edges, _, err := gonummatch.Solve(t.Context(), g, driver.Options{})
	require.NoError(t, err)
	require.ElementsMatch(t, edges, []simple.WeightedEdge{edge(-2, 1, 9), edge(1<<40, 7, 3)})
}
