package fractional

import (
	"context"
	"slices"

	"example.com/augmatch/graph"
)

// People add a large constant to all weights, so as to get the most pairs, or add a score for each
// end. What decides the matching is then less than an increment, and the prices are noise, which is
// a worse start for the exact solver than none at all.
const (
	leastOffset    = 32 // times the spread of what is left of the weights
	leastNarrowing = 8  // of that spread, for scores to be preferred to a constant
	keptOffset     = 3
	offsetFineness = 12
)

// Offsets returns, by vertex, what RunWithout should take off the weights of its edges, or nil if
// that would not help. A few edges may lie outside the band of the others.
func Offsets(n int, edges []graph.Edge) []float64 {
	if len(edges) == 0 {
		return nil
	}
	offsets := make([]float64, n)
	weights := bandOf(edges, offsets)
	if weights.spread() == 0 {
		return nil
	}

	rest, size := weights, weights.low
	if scores := fitScores(n, edges, weights.middle); scores != nil {
		if fitted := bandOf(edges, scores); leastNarrowing*fitted.spread() < weights.spread() {
			offsets, rest, size = scores, fitted, weights.middle
		}
	}
	if size < leastOffset*rest.spread() {
		return nil
	}

	const rounding = 0x1p-48
	constant := rest.low - keptOffset*max(rest.spread(), rounding*size)
	for v := range offsets {
		offsets[v] += constant / 2
	}
	return offsets
}

// band holds the median of some weights, and the range of nearly all.
type band struct{ low, middle, high float64 }

func (b band) spread() float64 { return b.high - b.low }

func bandOf(edges []graph.Edge, offsets []float64) band {
	const samples = 256
	weights := make([]float64, samples)
	for i := range weights {
		e := edges[i*len(edges)/samples]
		weights[i] = e.W - offsets[e.U] - offsets[e.V]
	}
	slices.Sort(weights)
	return band{weights[samples/32], weights[samples/2], weights[samples-1-samples/32]}
}

// RunWithout is a fine Run on the weights less their ends' offsets. Its prices suit the exact
// solver's start. They bound the weight only loosely, and may leave light edges uncovered.
func RunWithout(ctx context.Context, edges []graph.Edge, offsets []float64, seed uint64) (Result, error) {
	lowered := make([]graph.Edge, 0, len(edges))
	for _, e := range edges {
		e.W -= offsets[e.U] + offsets[e.V]
		if e.W > 0 {
			lowered = append(lowered, e)
		}
	}

	result, err := Run(ctx, len(offsets), lowered, Options{Fineness: offsetFineness, Seed: seed})
	for v := range result.Price {
		result.Price[v] += offsets[v]
	}
	return result, err
}
