package blossom

import (
	"slices"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/kernel/prefetch"
	"example.com/augmatch/internal/solver/dual"
)

// This file numbers the vertices of a mesh or a map anew, so that a tree's are close in memory.

// fewestToOrder is how many vertices no longer fit in the cache.
const fewestToOrder = 1 << 14

// order returns each vertex's place in a breadth-first search. It returns nil if the graph is
// small, or if the search fans out so fast that no order would keep neighbours close.
func (s *Solver) order() []int32 {
	const lead = 8
	n := len(s.start) - 1
	if n < fewestToOrder {
		return nil
	}

	id, met := slices.Repeat([]int32{none}, n), make([]int32, 0, n)
	meet := func(v int32) {
		if id[v] == none {
			id[v] = int32(len(met))
			met = append(met, v)
		}
	}
	done := 0
	for root := range int32(n) {
		for meet(root); done < len(met); done++ {
			if len(met)-done > n/16 || s.stop.Raised() {
				return nil
			}
			prefetch.Range(s.arcsOf(met[min(len(met)-1, done+lead)]))
			for _, a := range s.arcsOf(met[done]) {
				meet(a.to)
			}
		}
	}
	return id
}

func (s *Solver) renumbered(e graph.Edge) graph.Edge {
	if s.newID != nil {
		e.U, e.V = s.newID[e.U], s.newID[e.V]
	}
	return e
}

// under returns the same start under new ids.
func (start Start) under(id []int32) Start {
	moved := Start{slices.Clone(start.Price), slices.Clone(start.Mate)}
	for v, y := range start.Price {
		moved.Price[id[v]] = y
	}
	for v, mate := range start.Mate {
		if mate != graph.Free {
			mate = id[mate]
		}
		moved.Mate[id[v]] = mate
	}
	return moved
}

// underOldIDs returns a certificate as the caller numbers the vertices.
func (s *Solver) underOldIDs(c dual.Certificate) dual.Certificate {
	if s.newID == nil {
		return c
	}
	old := c
	old.Price, old.Home = slices.Clone(c.Price), slices.Clone(c.Home)
	for v := range old.Price {
		old.Price[v] = c.Price[s.newID[v]]
	}
	for v := range old.Home {
		old.Home[v] = c.Home[s.newID[v]]
	}
	return old
}
