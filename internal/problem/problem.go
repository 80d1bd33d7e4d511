// Package problem says what a solve is asked for, apart from the edges. The ingest, the engine,
// the summary and the verifier all take the same value.
package problem

import "math"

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

	Capacity   *[2]int32 // if set, that of each side
	Capacities string    // the path of a table of those that differ; may be empty

	Lefts int // the ids below this are one side; 0 if there are no sides, or until the graph is read
}

// CountsPairs reports whether the most pairs come before the weight. Every weight is then an edge,
// even one of zero or less.
func (p Problem) CountsPairs() bool { return p.Objective == MostPairs || p.IsCost() }

// IsCost reports whether less weight is better.
func (p Problem) IsCost() bool { return p.Objective == MinCost }

// HasCapacities reports whether a vertex may be in another number of pairs than one.
func (p Problem) HasCapacities() bool { return p.Capacity != nil || p.Capacities != "" }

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
