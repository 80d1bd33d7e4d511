// Package greedy takes edges by falling weight, which gives half the optimum or more.
package greedy

import (
	"cmp"
	"math"
	"slices"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/parallel"
	"example.com/augmatch/internal/sieve"
)

// Extend adds edges to m by falling weight, earlier edges first among equals.
//
// It sorts only the heaviest few, takes those, and drops every edge that they block before it
// sorts any more. Most edges are never sorted.
func Extend(m graph.Matching, edges []graph.Edge) {
	taken := make([]uint8, len(m.Mate))
	for v, mate := range m.Mate {
		if mate != graph.Free {
			taken[v] = 1
		}
	}
	isOpen := func(run []graph.Edge) (chosen uint64) {
		for i, e := range run {
			chosen |= uint64(1^(taken[e.U]|taken[e.V])) << (i % sieve.Run)
		}
		return chosen
	}

	open := [][]graph.Edge{edges}
	if slices.Contains(taken, 1) {
		open = sieve.Filter(open, isOpen)
	}
	var sorted []graph.Edge
	for ; len(open) > 0; open = sieve.Filter(open, isOpen) {
		sorted = sortInto(sorted, sieve.Filter(open, weighsAtLeast(threshold(open))))
		for _, e := range sorted {
			if taken[e.U]|taken[e.V] == 0 {
				taken[e.U], taken[e.V] = 1, 1
				m.Mate[e.U], m.Mate[e.V] = e.V, e.U
				m.Weight[e.U], m.Weight[e.V] = e.W, e.W
			}
		}
	}
}

func weighsAtLeast(bar float64) sieve.Test {
	return func(run []graph.Edge) (chosen uint64) {
		for i, e := range run {
			chosen |= sieve.Bit(e.W >= bar) << (i % sieve.Run)
		}
		return chosen
	}
}

// threshold returns a weight that about an eighth of the edges reach, or all if they are few.
func threshold(open [][]graph.Edge) float64 {
	var sample []float64
	for _, part := range open {
		for i := 0; i < len(part); i += 509 {
			sample = append(sample, part[i].W)
		}
	}
	if len(sample) < 64 {
		return 0
	}
	slices.Sort(sample)
	return sample[len(sample)*7/8]
}

// sortInto sorts edges stably by falling weight, in buffer's memory: into buckets, and then within each.
func sortInto(buffer []graph.Edge, parts [][]graph.Edge) []graph.Edge {
	// The bits of positive floats order as the floats do.
	lightest, heaviest := uint64(math.MaxUint64), uint64(0)
	count := 0
	for _, part := range parts {
		count += len(part)
		for _, e := range part {
			lightest = min(lightest, math.Float64bits(e.W))
			heaviest = max(heaviest, math.Float64bits(e.W))
		}
	}
	if count == 0 {
		return nil
	}
	shift := 0
	for (heaviest-lightest)>>shift > uint64(count) {
		shift++
	}
	bucket := func(e graph.Edge) uint64 { return (heaviest - math.Float64bits(e.W)) >> (shift & 63) }

	end := make([]uint32, (heaviest-lightest)>>shift+2)
	for _, part := range parts {
		for _, e := range part {
			end[bucket(e)+1]++
		}
	}
	for b := 1; b < len(end); b++ {
		end[b] += end[b-1]
	}
	sorted := slices.Grow(buffer[:0], count)[:count]
	for _, part := range parts {
		for _, e := range part {
			b := bucket(e)
			sorted[end[b]] = e
			end[b]++
		}
	}

	parallel.Ranges(len(end), 1<<14, func(lo, hi int) {
		start := uint32(0)
		if lo > 0 {
			start = end[lo-1]
		}
		for _, stop := range end[lo:hi] {
			sortBucket(sorted[start:stop])
			start = stop
		}
	})
	return sorted
}

// sortBucket mostly finds one weight alone.
func sortBucket(edges []graph.Edge) {
	for i := 1; i < len(edges); i++ {
		if edges[i].W > edges[i-1].W {
			slices.SortStableFunc(edges, func(a, b graph.Edge) int { return cmp.Compare(b.W, a.W) })
			return
		}
	}
}
