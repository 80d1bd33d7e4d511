// Package sieve filters edges by a test that a branch predictor cannot guess.
//
// A kernel tests a run of edges into the bits of one word, and then copies the chosen ones. No
// address in the first loop depends on a test, so its cache misses overlap.
package sieve

import (
	"math/bits"
	"slices"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/kernel/parallel"
	"example.com/augmatch/internal/memory"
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

// InOrder turns a word that got a bit for each of a run's edges, by chosen += chosen + bit, into
// one whose lowest bit is the first edge's. Going through the run backwards would spare this, but
// the processor then fetches nothing ahead.
func InOrder(chosen uint64, length int) uint64 { return bits.Reverse64(chosen) >> (Run - length) }

// Append appends the edges of a run whose bits are set in chosen.
func Append(to, run []graph.Edge, chosen uint64) []graph.Edge {
	for ; chosen != 0; chosen &= chosen - 1 {
		to = append(to, run[bits.TrailingZeros64(chosen)])
	}
	return to
}

// Test returns a bit for each edge of a run.
type Test func(run []graph.Edge) (chosen uint64)

// partSize is how many edges one goroutine filters at a time.
const partSize = 1 << 15

// Chunks cuts lists of edges into parts that suit one goroutine.
func Chunks(edges [][]graph.Edge) (parts [][]graph.Edge) {
	for _, part := range edges {
		parts = slices.AppendSeq(parts, slices.Chunk(part, partSize))
	}
	return parts
}

// Filter returns copies of the edges that pass a test, in order, in parts that are not empty. It
// uses all cores.
func Filter(edges [][]graph.Edge, pass Test) [][]graph.Edge {
	parts := Chunks(edges)
	parallel.Each(len(parts), parallel.Workers(), func(_, i int) { parts[i] = filterPart(parts[i], pass) })
	return slices.DeleteFunc(parts, func(part []graph.Edge) bool { return len(part) == 0 })
}

// Drop ends the life of the parts that Filter returned.
func Drop(parts [][]graph.Edge) {
	for _, part := range parts {
		memory.Drop(part)
	}
}

// Select is Filter for one list.
func Select(edges []graph.Edge, pass Test) []graph.Edge {
	parts := Filter([][]graph.Edge{edges}, pass)
	defer Drop(parts)
	selected := memory.Make[graph.Edge](Count(parts))[:0]
	for _, part := range parts {
		selected = append(selected, part...)
	}
	return selected
}

// Count returns how many edges some parts have.
func Count(parts [][]graph.Edge) (count int) {
	for _, part := range parts {
		count += len(part)
	}
	return count
}

func filterPart(part []graph.Edge, pass Test) []graph.Edge {
	var chosen [partSize / Run]uint64
	count := 0
	for lo := 0; lo < len(part); lo += Run {
		chosen[lo/Run] = pass(part[lo:min(len(part), lo+Run)])
		count += bits.OnesCount64(chosen[lo/Run])
	}

	kept := memory.Make[graph.Edge](count)[:0]
	for lo := 0; lo < len(part); lo += Run {
		kept = Append(kept, part[lo:], chosen[lo/Run])
	}
	return kept
}
