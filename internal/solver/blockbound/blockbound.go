// Package blockbound tightens vertex prices with odd sets.
//
// Vertex prices alone stay a few percent above the optimum on graphs rich in triangles.
// So the vertices are grouped into small blocks along the least-slack edges. An edge between
// blocks is covered by splitting its weight into a floor on each end's price. Each block is
// then solved exactly on its weights less the floors, and its duals are kept.
package blockbound

import (
	"math"
	"slices"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/parallel"
	"example.com/augmatch/internal/sieve"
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
	b := Blocks{Floor: make([]float64, len(price)), Members: make([]int32, len(price))}
	b.MemberStart, b.EdgeStart = make([]int64, count+1), make([]int64, count+2)
	place := make([]int32, len(price))
	for v, id := range block {
		place[v] = int32(b.MemberStart[id+1])
		b.MemberStart[id+1]++
	}
	for id := range count {
		b.MemberStart[id+1] += b.MemberStart[id]
	}
	for v, id := range block {
		b.Members[b.MemberStart[id]+int64(place[v])] = int32(v)
	}
	b.setFloors(edges, price, block)

	inside := b.uncovered(edges, block)
	for _, part := range inside {
		for _, e := range part {
			b.EdgeStart[block[e.U]+2]++
		}
	}
	for id := range count {
		b.EdgeStart[id+2] += b.EdgeStart[id+1]
	}
	b.Edges = make([]graph.Edge, b.EdgeStart[count+1])
	for _, part := range inside {
		for _, e := range part {
			next := &b.EdgeStart[block[e.U]+1]
			b.Edges[*next] = graph.Edge{U: place[e.U], V: place[e.V], W: e.W}
			*next++
		}
	}
	b.EdgeStart = b.EdgeStart[:count+1]
	return b
}

// edgesPerTask is large enough to hide the cost of handing out work.
const edgesPerTask = 1 << 15

// end is what an edge needs of one of its vertices.
type end struct {
	price float64
	floor int64 // float bits, which order as non-negative floats do and need no branch
	block int32
}

// setFloors divides the weight of each edge between blocks. Two cores take half the edges each.
func (b Blocks) setFloors(edges []graph.Edge, price []float64, block []int32) {
	var halves [2][]end
	parallel.Each(2, parallel.Workers(), func(_, half int) {
		ends := make([]end, len(price))
		for v := range ends {
			ends[v] = end{price: price[v], block: block[v]}
		}
		lo, hi := parallel.Share(len(edges), half, 2)
		raiseFloors(ends, edges[lo:hi])
		halves[half] = ends
	})
	for v := range b.Floor {
		b.Floor[v] = math.Float64frombits(uint64(max(halves[0][v].floor, halves[1][v].floor)))
	}
}

func raiseFloors(ends []end, edges []graph.Edge) {
	for _, e := range edges {
		u, v := &ends[e.U], &ends[e.V]
		share := min(int64(math.Float64bits(e.W)), max(0, int64(math.Float64bits((e.W+u.price-v.price)/2))))
		rest := int64(math.Float64bits(e.W - math.Float64frombits(uint64(share))))
		isCut := -int64(uint32(u.block^v.block)) >> 63
		u.floor = max(u.floor, share&isCut)
		v.floor = max(v.floor, rest&isCut)
	}
}

// uncovered returns the edges within blocks that the floors do not cover, less the floors, in parts.
func (b Blocks) uncovered(edges []graph.Edge, block []int32) [][]graph.Edge {
	parts := make([][]graph.Edge, (len(edges)+edgesPerTask-1)/edgesPerTask)
	parallel.Ranges(len(edges), edgesPerTask, func(lo, hi int) {
		part := make([]graph.Edge, 0, (hi-lo)/4)
		for run := range slices.Chunk(edges[lo:hi], sieve.Run) {
			chosen := uint64(0)
			for i, e := range run {
				chosen |= sieve.Bit(block[e.U] == block[e.V]) & sieve.Bit(b.reduced(e) > 0) << (i % sieve.Run)
			}
			part = sieve.Append(part, run, chosen)
		}
		for i, e := range part {
			part[i].W = b.reduced(e)
		}
		parts[lo/edgesPerTask] = part
	})
	return parts
}

func (b Blocks) reduced(e graph.Edge) float64 { return e.W - (b.Floor[e.U] + b.Floor[e.V]) }

// cluster joins the ends of each edge in turn, unless their block would outgrow size.
func cluster(edges []graph.Edge, n, size int) (block []int32, count int) {
	up := slices.Repeat([]int32{-1}, n) // a parent, or minus the size of a root's block
	find := func(v int32) int32 {
		for up[v] >= 0 {
			if skip := up[up[v]]; skip >= 0 {
				up[v] = skip
			}
			v = up[v]
		}
		return v
	}
	for _, e := range edges {
		if u, v := find(e.U), find(e.V); u != v && -int(up[u]+up[v]) <= size {
			up[min(u, v)], up[max(u, v)] = up[u]+up[v], min(u, v)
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
