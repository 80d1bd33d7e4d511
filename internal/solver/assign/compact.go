package assign

import (
	"context"
	"slices"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/solver/dual"
)

// This file leaves out the vertices that a core does not touch. Where one side is silent, those are most.

// compaction numbers the vertices that edges touch, in their order.
type compaction struct {
	newID []int32 // by vertex; for one that is left out, that of the next
	oldID []int32
}

func newCompaction(n int, lists ...[]graph.Edge) compaction {
	c := compaction{newID: make([]int32, n)}
	for _, edges := range lists {
		for _, e := range edges {
			c.newID[e.U], c.newID[e.V] = 1, 1
		}
	}
	for v, isTouched := range c.newID {
		c.newID[v] = int32(len(c.oldID))
		if isTouched == 1 {
			c.oldID = append(c.oldID, int32(v))
		}
	}
	return c
}

// solveCompactly is solve for a two-sided graph without minimums, where a vertex without edges has no price.
func (p Problem) solveCompactly(ctx context.Context, edges []graph.Edge, earlier Solution) (Solution, error) {
	n := len(p.Capacity)
	c := newCompaction(n, edges, earlier.Pairs)
	p.Capacity, p.Lefts = gathered(p.Capacity, c.oldID), int(c.newID[p.Lefts])
	earlier = translated(earlier, c.newID, func(price []float64) []float64 { return gathered(price, c.oldID) })

	s, err := p.solve(ctx, renumbered(edges, c.newID), earlier)
	return translated(s, c.oldID, func(price []float64) []float64 {
		all := make([]float64, n)
		for v, y := range price {
			all[c.oldID[v]] = y
		}
		return all
	}), err
}

// translated returns a solution's pairs under other ids, and its dual with each list of prices moved.
func translated(s Solution, id []int32, move func([]float64) []float64) Solution {
	moved := Solution{Pairs: renumbered(s.Pairs, id), Dual: dual.Stack{Layers: slices.Clone(s.Dual.Layers)}}
	for i, layer := range s.Dual.Layers {
		moved.Dual.Layers[i].Price = move(layer.Price)
	}
	if len(s.Dual.Size.Price) > 0 {
		moved.Dual.Size.Price = move(s.Dual.Size.Price)
	}
	return moved
}

func renumbered(edges []graph.Edge, id []int32) []graph.Edge {
	list := make([]graph.Edge, len(edges))
	for i, e := range edges {
		list[i] = graph.Edge{U: id[e.U], V: id[e.V], W: e.W}
	}
	return list
}

func gathered[T int32 | float64](byVertex []T, vertices []int32) []T {
	list := make([]T, len(vertices))
	for i, v := range vertices {
		list[i] = byVertex[v]
	}
	return list
}
