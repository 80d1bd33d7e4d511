// Package layered is section 4 of "Weighted Matchings via Unweighted Augmentations"
// (Gamlath, Kale, Mitrović and Svensson): it improves a weighted matching through
// unweighted bipartite matchings in layered graphs.
//
// A round has five steps, each a function on flat slices:
//
//	sides := Partition(m, wanted, seed)          // L and R
//	plan, _ := NewPlan(ctx, g, m, sides, layers) // the keys (W, τ-pair) worth building
//	copies := plan.FanOut(g, m, sides, …)        // edge copies by (key, layer)
//	found, _ := Match(ctx, m, copies, …)         // one bipartite matching per key
//	better := Resolve(m, found)                  // never lighter than m
//
// NewGuidedPlan takes the place of NewPlan where the wanted edges are a second matching.
// Paper takes the place of the first three steps, and of Resolve, when Algorithms 3 and 4
// are run to the letter.
package layered

import (
	"math"

	"example.com/augmatch/graph"
)

// Key names one layered graph. Its τ-pair is counted in steps of Unit, which stands for the
// paper's ε¹²·W: the matched edges of layer t round up to A[t] steps, and the unmatched edges
// from layer t to the next round down to B[t] steps. Layers are numbered from 0.
type Key struct {
	Unit float64
	A, B []int32
}

// Gains reports whether every path through all layers must gain weight: properties (B), (C)
// and (F) of a good τ-pair.
func (k Key) Gains() bool {
	gain := 0
	for _, b := range k.B {
		gain += int(b)
	}
	for _, a := range k.A {
		gain -= int(a)
	}
	return len(k.A) == len(k.B)+1 && gain >= 1
}

// stepsUp is a matched edge's class. Only a free vertex, whose weight is 0, has class 0.
func stepsUp(w, unit float64) float64 {
	if steps := math.Ceil(w / unit); steps > 0 || w == 0 {
		return steps
	}
	return 1 // the quotient underflowed
}

// stepsDown is an unmatched edge's class.
func stepsDown(w, unit float64) float64 { return math.Floor(w / unit) }

// Copy is an unmatched edge in a layered graph. It leads from the R-vertex Edge.U in
// Layer to the L-vertex Edge.V in the next layer. The matched edges inside the layers need
// no copies, since every worker knows the matching.
type Copy struct {
	Key         int32 // an index in the round's keys
	Layer, Last int16 // Last is the layer that the key's final unmatched edges leave
	graph.Edge
}

// MaxLayers is the most unmatched edges that a key may have.
const MaxLayers = math.MaxInt16
