// Package blockbound tightens vertex prices with odd sets.
//
// Vertex prices alone stay a few percent above the optimum on graphs rich in triangles.
// So the vertices are grouped into small blocks along the least-slack edges. An edge between
// blocks is covered by splitting its weight into a floor on each end's price. Each block is
// then solved exactly on its weights less the floors, and its duals are kept.
package blockbound

import (
	"slices"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/kernel/parallel"
	"example.com/augmatch/internal/kernel/unionfind"
	"example.com/augmatch/internal/solver/core"
)

// Blocks is a set of small, independent matching problems.
type Blocks struct {
	Floor       []float64    // by vertex
	Members     []int32      // the vertices, block by block
	Edges       []graph.Edge // block by block, between places within the block, less the floors
	MemberStart []int64      // by block, and one past the last
	EdgeStart   []int64
}

// Len returns the number of blocks.
func (b Blocks) Len() int { return len(b.MemberStart) - 1 }

// Group forms blocks of at most size vertices. It keeps the pairs of mate together.
func Group(edges []graph.Edge, price []float64, mate []int32, size int) Blocks {
	block, count := cluster(core.BySlack(edges, core.Order{Price: price, First: mate, Limit: 0.5}), len(price), size)
	b := Blocks{Members: make([]int32, len(price)), MemberStart: make([]int64, count+1)}
	place := make([]int32, len(price))
	for v, id := range block {
		place[v] = int32(b.MemberStart[id])
		b.MemberStart[id]++
	}
	parallel.Starts(b.MemberStart)
	for v, id := range block {
		b.Members[b.MemberStart[id]+int64(place[v])] = int32(v)
	}

	d := newDivider(edges, block)
	b.Floor = d.floors(price)
	b.Edges, b.EdgeStart = d.partition(b.Floor, place, count)
	return b
}

// cluster joins the ends of each edge in turn, unless their block would outgrow size.
func cluster(edges []graph.Edge, n, size int) (block []int32, count int) {
	up := slices.Repeat(unionfind.Forest{-1}, n)
	for _, e := range edges {
		if u, v := up.Find(e.U), up.Find(e.V); u != v && -int(up[u]+up[v]) <= size {
			up.Union(u, v)
		}
	}
	for v, parent := range up {
		if parent < 0 {
			up[v] = int32(count)
			count++
		} else {
			up[v] = up[parent]
		}
	}
	return up, count
}
