// Package problem says what a solve is asked for, apart from the edges. The ingest, the engine,
// the summary and the verifier all take the same value.
package problem

import (
	"math"

	"example.com/augmatch/internal/usage"
)

// Objective is what makes one matching better than another.
type Objective string

// The objectives. The zero value is MaxWeight too.
const (
	MaxWeight Objective = "max-weight"
	MostPairs Objective = "most-pairs"
	MinCost   Objective = "min-cost"
)

// Problem is what is asked.
type Problem struct {
	Objective Objective
	Cutoff    *float64 // if set, edges that are lighter, or under MinCost dearer, are left out

	Capacity    *[2]int32 // if set, that of each side
	HasTable    bool      // of the vertices whose capacities or minimums differ
	Minimum     [2]int32  // of each side
	HasMinimums bool      // by side or by name

	Fixes, Keeps bool    // there are pairs that are fixed, and pairs to keep
	ChangeCost   float64 // of each pair that is not kept; at 0, keeping only breaks ties
	Resolution   float64 // if not 0, no larger gap may pass for rounding

	Lefts int // the ids below this are one side; 0 if there are no sides, or until the graph is read
}

// CountsPairs reports whether the most pairs come before the weight.
func (p Problem) CountsPairs() bool { return p.Objective == MostPairs || p.IsCost() }

// IsCost reports whether less weight is better.
func (p Problem) IsCost() bool { return p.Objective == MinCost }

// HasCapacities reports whether a vertex may be in another number of pairs than one.
func (p Problem) HasCapacities() bool { return p.Capacity != nil || p.HasTable }

// CapacityOn returns that of a side.
func (p Problem) CapacityOn(side int) int32 {
	if p.Capacity == nil {
		return 1
	}
	return p.Capacity[side]
}

// UsesAllWeights reports whether every weight is an edge, even one of zero or less.
func (p Problem) UsesAllWeights() bool { return p.CountsPairs() || p.HasMinimums }

// ReadsAllWeights reports whether such a weight may matter, if only for a pair that a rule names.
func (p Problem) ReadsAllWeights() bool { return p.UsesAllWeights() || p.Fixes || p.Keeps }

// CheckSides fails if the graph lacks the two sides that the problem needs.
func (p Problem) CheckSides(bipartite bool) error {
	const advice = " a graph with two sides; pass --bipartite if it has them"
	switch {
	case bipartite:
		return nil
	case p.Capacity != nil || p.HasTable && !p.HasMinimums:
		return usage.Error("capacities need" + advice)
	case p.Minimum[0] != p.Minimum[1] || p.Minimum[0] > 1:
		return usage.Error("a minimum for each side, or one above 1, needs" + advice)
	}
	return nil
}

// IsTwoSided reports whether every edge joins a left vertex to a right one.
func (p Problem) IsTwoSided() bool { return p.Lefts > 0 }

// Gain turns a weight of the input into one of which more is better, and back.
func (p Problem) Gain(w float64) float64 {
	if p.IsCost() {
		return 0 - w // which, unlike a change of sign, makes no negative zero
	}
	return w
}

// CutsOff reports whether a weight is beyond the cutoff.
func (p Problem) CutsOff(w float64) bool { return p.Cutoff != nil && p.Gain(w) < p.Gain(*p.Cutoff) }

// Forbids reports whether a weight rules its pair out: infinity as a cost, and otherwise minus infinity.
func (p Problem) Forbids(w float64) bool { return math.IsInf(p.Gain(w), -1) }
