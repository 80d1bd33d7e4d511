// Package greedy takes edges by falling weight, which gives half the optimum or more.
package greedy

import (
	"cmp"
	"math"
	"slices"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/parallel"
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
	var heavy, spare []graph.Edge
	for open := [][]graph.Edge{edges}; len(open) > 0; {
		bar := threshold(open)
		heavy = heavy[:0]
		for _, part := range open {
			for _, e := range part {
				if e.W >= bar {
					heavy = append(heavy, e)
				}
			}
		}
		spare = slices.Grow(spare[:0], len(heavy))[:len(heavy)]
		sortInto(spare, heavy)
		for _, e := range spare {
			if taken[e.U]|taken[e.V] == 0 {
				taken[e.U], taken[e.V] = 1, 1
				m.Mate[e.U], m.Mate[e.V], m.Weight[e.U], m.Weight[e.V] = e.V, e.U, e.W, e.W
			}
		}
		open = stillOpen(open, taken)
	}
}

// partSize is how many edges one goroutine filters at a time.
const partSize = 1 << 15

// stillOpen returns the edges with two free ends, in order, in parts that are not empty.
func stillOpen(open [][]graph.Edge, taken []uint8) [][]graph.Edge {
	var parts [][]graph.Edge
	for _, part := range open {
		parts = slices.AppendSeq(parts, slices.Chunk(part, partSize))
	}
	buffers := make([][]graph.Edge, parallel.Workers())
	parallel.Each(len(parts), len(buffers), func(worker, i int) {
		buffers[worker] = slices.Grow(buffers[worker], len(parts[i]))
		kept, count := buffers[worker][:len(parts[i])], 0
		for _, e := range parts[i] {
			kept[count] = e
			count += int(1 ^ (taken[e.U] | taken[e.V]))
		}
		parts[i] = slices.Clone(kept[:count])
	})
	return slices.DeleteFunc(parts, func(part []graph.Edge) bool { return len(part) == 0 })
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

// sortInto sorts edges stably by falling weight: into buckets, and then within each.
func sortInto(sorted, edges []graph.Edge) {
	// The bits of positive floats order as the floats do.
	lightest, heaviest := uint64(math.MaxUint64), uint64(0)
	for _, e := range edges {
		lightest, heaviest = min(lightest, math.Float64bits(e.W)), max(heaviest, math.Float64bits(e.W))
	}
	shift := 0
	for (heaviest-lightest)>>shift > uint64(len(edges)) {
		shift++
	}
	bucket := func(e graph.Edge) uint64 { return (heaviest - math.Float64bits(e.W)) >> (shift & 63) }
	end := make([]uint32, (heaviest-lightest)>>shift+2)
	for _, e := range edges {
		end[bucket(e)+1]++
	}
	for b := 1; b < len(end); b++ {
		end[b] += end[b-1]
	}
	for _, e := range edges {
		b := bucket(e)
		sorted[end[b]] = e
		end[b]++
	}
	start := uint32(0)
	for _, stop := range end {
		if stop-start > 1 {
			slices.SortStableFunc(sorted[start:stop], func(a, b graph.Edge) int { return cmp.Compare(b.W, a.W) })
		}
		start = stop
	}
}
