// Package greedy takes edges by falling weight, which gives half the optimum or more.
package greedy

import (
	"slices"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/kernel/parallel"
	"example.com/augmatch/internal/kernel/sieve"
)

// Extend adds edges to m by falling weight, earlier edges first among equals.
//
// It sorts only the heaviest few, takes those, and drops every edge that they block before it
// sorts any more. Most edges are never sorted.
func Extend(m graph.Matching, edges []graph.Edge) {
	free := freeVertices(m.Mate)
	open := [][]graph.Edge{edges}
	if m.Size() > 0 {
		open = sieve.Filter(open, free.holdsEnds)
	}

	var s sorter
	for ; len(open) > 0; open = sieve.Filter(open, free.holdsEnds) {
		heavy := s.sort(sieve.Filter(open, weighsAtLeast(threshold(open))))
		for i, part := range heavy {
			heavy[i] = free.take(part)
		}
		add(m, heavy)
	}
}

// add adds edges whose ends are free and distinct.
func add(m graph.Matching, parts [][]graph.Edge) {
	parts = sieve.Chunks(parts)
	parallel.Each(len(parts), parallel.Workers(), func(_, i int) {
		for _, e := range parts[i] {
			m.Mate[e.U], m.Mate[e.V] = e.V, e.U
			m.Weight[e.U], m.Weight[e.V] = e.W, e.W
		}
	})
}

func weighsAtLeast(bar float64) sieve.Test {
	return func(run []graph.Edge) (chosen uint64) {
		for _, e := range run {
			chosen += chosen + sieve.Bit(e.W >= bar)
		}
		return sieve.InOrder(chosen, len(run))
	}
}

// threshold returns a weight that about an eighth of the edges reach, or all if they are few.
func threshold(open [][]graph.Edge) float64 {
	const fewEdges, mostSamples = 1 << 15, 512
	count := countEdges(open)
	if count < fewEdges {
		return 0
	}

	var sample []float64
	stride, at := count/mostSamples, 0
	for _, part := range open {
		for ; at < len(part); at += stride {
			sample = append(sample, part[at].W)
		}
		at -= len(part)
	}
	slices.Sort(sample)
	return sample[len(sample)*7/8]
}

func countEdges(parts [][]graph.Edge) (count int) {
	for _, part := range parts {
		count += len(part)
	}
	return count
}
