// Package sieve filters edges by a test that a branch predictor cannot guess.
//
// A kernel tests a run of edges into the bits of one word, and then copies the chosen ones. No
// address in the first loop depends on a test, so its cache misses overlap.
package sieve

import (
	"math/bits"

	"example.com/augmatch/graph"
)

// Run is the most edges in a run.
const Run = 64

// Bit is 1 if a test holds, and otherwise 0.
func Bit(holds bool) uint64 {
	if holds {
		return 1
	}
	return 0
}

// Append appends the edges of a run whose bits are set in chosen.
func Append(to, run []graph.Edge, chosen uint64) []graph.Edge {
	for ; chosen != 0; chosen &= chosen - 1 {
		to = append(to, run[bits.TrailingZeros64(chosen)])
	}
	return to
}
