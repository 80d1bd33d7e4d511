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
	var s sorter
	defer s.drop()

	all := [][]graph.Edge{edges}
	if m.Size() == 0 && len(edges) > 0 {
		addHeaviest(m, free, all, &s) // no edge is blocked yet, so none needs to be copied
	}
	for open := sieve.Filter(all, free.holdsEnds); len(open) > 0; {
		addHeaviest(m, free, open, &s)
		rest := sieve.Filter(open, free.holdsEnds)
		sieve.Drop(open)
		open = rest
	}
}

func addHeaviest(m graph.Matching, free vertexSet, open [][]graph.Edge, s *sorter) {
	heavy := sieve.Filter(open, bar(threshold(open)).isReached)
	defer sieve.Drop(heavy)
	var taken [][]graph.Edge
	for _, part := range s.sort(heavy) {
		taken = append(taken, free.take(part))
	}
	add(m, taken)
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

// bar is a weight. A closure would do, but the compiler inlines nothing into one whose maker it has inlined.
type bar float64

// isReached is a sieve.Test.
func (b bar) isReached(run []graph.Edge) (chosen uint64) {
	for _, e := range run {
		chosen += chosen + sieve.Bit(e.W >= float64(b))
	}
	return sieve.InOrder(chosen, len(run))
}

// threshold returns a weight that about an eighth of the edges reach, or all if they are few.
func threshold(open [][]graph.Edge) float64 {
	const fewEdges, mostSamples = 1 << 15, 512
	count := sieve.Count(open)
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
