package bmatching_test

import (
	"context"
	"fmt"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/solver/bmatching"
)

func ExampleHeaviest() {
	g := bmatching.Graph{
		Capacity: []int32{1, 1, 1, 2},
		Edges:    []graph.Edge{{U: 0, V: 2, W: 9}, {U: 0, V: 3, W: 7}, {U: 1, V: 2, W: 8}, {U: 1, V: 3, W: 2}},
	}
	result, err := bmatching.Heaviest(context.Background(), g, 0)

	bound := 0.0
	for v, price := range result.Price {
		bound += float64(g.Capacity[v]) * price
	}
	for _, e := range g.Edges {
		bound += max(0, e.W-result.Price[e.U]-result.Price[e.V])
	}
	fmt.Println(result.Held, bound, err)
	// Output: [false true true false] 15 <nil>
}
