package fractional_test

import (
	"context"
	"fmt"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/solver/fractional"
)

func ExampleRun() {
	edges := []graph.Edge{{U: 0, V: 1, W: 3}, {U: 1, V: 2, W: 4}, {U: 2, V: 3, W: 3}}
	result, err := fractional.Run(context.Background(), 4, edges, fractional.Options{Fineness: 9})

	bound := 0.0
	for _, price := range result.Price {
		bound += price
	}
	fmt.Printf("%v %.1f %v\n", result.Guide, bound, err)
	// Output: [1 0 3 2] 6.0 <nil>
}
