package blossom

import (
	"example.com/augmatch/graph"
	"example.com/augmatch/internal/kernel/parallel"
	"example.com/augmatch/internal/memory"
)

// This file lays a graph out in the solver's memory.

// index lists each vertex's arcs. Two cores take half of the edges each.
func (s *Solver) index(n int, edges []graph.Edge, bonus int64) {
	const manyEdges = 1 << 16
	halves := [2][]graph.Edge{edges[:len(edges)/2], edges[len(edges)/2:]}
	workers := min(parallel.Workers(), 1+len(edges)/manyEdges)
	parallel.Each(2, workers, func(_, half int) {
		s.next[half] = memory.Fit(s.next[half], n)
		s.count(halves[half], s.next[half])
	})

	s.start = parallel.Places(s.next[:])
	s.arcs = memory.Fit(s.arcs, 2*len(edges))
	parallel.Each(2, workers, func(_, half int) { s.scatter(halves[half], bonus, s.next[half]) })
}

func (s *Solver) count(edges []graph.Edge, degree []uint32) {
	clear(degree)
	for _, e := range edges {
		if s.stop.Raised() {
			return
		}
		degree[e.U]++
		degree[e.V]++
	}
}

func (s *Solver) scatter(edges []graph.Edge, bonus int64, next []uint32) {
	for _, e := range edges {
		if s.stop.Raised() {
			return
		}
		w := s.grid.weight(e.W) + bonus
		s.arcs[next[e.U]] = arc{e.V, w}
		next[e.U]++
		s.arcs[next[e.V]] = arc{e.U, w}
		next[e.V]++
	}
}

// reset makes every vertex free and a group of its own.
func (s *Solver) reset(n int) {
	s.now, s.roots, s.unbounded = 0, 0, false
	s.vertices = memory.Fit(s.vertices, n)
	s.blossoms, s.spare = s.blossoms[:0], s.spare[:0]
	s.queue.reset(0)
	s.heaps.reset()
	s.trees.reset(n)
	for v := range int32(n) {
		if s.stop.Raised() {
			return
		}
		s.vertices[v] = vertex{firstArc: s.start[v], endArc: s.start[v+1], group: v, heap: none, match: link{v, none}, top: v}
		if s.needsHeap(v) {
			s.vertices[v].heap = s.heaps.take()
		}
	}
}
