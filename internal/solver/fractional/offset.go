package fractional

import (
	"context"
	"slices"

	"example.com/augmatch/graph"
)

// People add a large constant to all weights, so as to get the most pairs. The weights then differ
// by less than an increment, and the prices are noise, which is a worse start for the exact solver
// than none at all.
const (
	leastOffset    = 32 // times the spread of the weights
	keptOffset     = 3
	offsetFineness = 12
)

// Offset returns the constant that RunWithout should take off the weights, or 0 if they have none.
// A few edges may lie outside the band of the others.
func Offset(edges []graph.Edge) float64 {
	const samples = 256
	if len(edges) == 0 {
		return 0
	}
	weights := make([]float64, samples)
	for i := range weights {
		weights[i] = edges[i*len(edges)/samples].W
	}
	slices.Sort(weights)

	low, high := weights[samples/32], weights[samples-1-samples/32]
	if low == high || low < leastOffset*(high-low) {
		return 0
	}
	return low - keptOffset*(high-low)
}

// RunWithout is a fine Run on the weights less an offset. Its prices suit the exact solver's start.
// They bound the weight only loosely, and may leave light edges uncovered.
func RunWithout(ctx context.Context, n int, edges []graph.Edge, offset float64, seed uint64) (Result, error) {
	lowered := make([]graph.Edge, 0, len(edges))
	for _, e := range edges {
		e.W -= offset
		if e.W > 0 {
			lowered = append(lowered, e)
		}
	}

	result, err := Run(ctx, n, lowered, Options{Fineness: offsetFineness, Seed: seed})
	for v := range result.Price {
		result.Price[v] += offset / 2
	}
	return result, err
}
