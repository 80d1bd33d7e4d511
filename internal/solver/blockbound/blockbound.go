// Package blockbound tightens vertex prices with odd sets.
//
// Vertex prices alone stay a few percent above the optimum on graphs rich in triangles.
// So the vertices are grouped into small blocks along the least-slack edges. An edge between
// blocks is covered by splitting its weight into a floor on each end's price. Each block is
// then solved exactly on its weights less the floors, and its duals are kept. A group whose pairs
// already weigh about as much as its prices has nothing to gain: it is settled, and keeps them.
package blockbound

import (
	"slices"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/kernel/parallel"
	"example.com/augmatch/internal/kernel/unionfind"
	"example.com/augmatch/internal/memory"
	"example.com/augmatch/internal/solver/core"
)

// Blocks is a set of small, independent matching problems.
type Blocks struct {
	Floor       []float64    // by vertex
	Members     []int32      // the vertices that are not settled, block by block
	Edges       []graph.Edge // block by block, between places within the block, less the floors
	MemberStart []int64      // by block, and one past the last
	EdgeStart   []int64
}

// Len returns the number of blocks.
func (b Blocks) Len() int { return len(b.MemberStart) - 1 }

// Options steer Group.
type Options struct {
	Size      int     // the most vertices in a block
	Mate      []int32 // these pairs stay together
	Tolerance float64 // a group is settled if its pairs fall short of its prices by less than this share
}

// settled stands in for the block of a settled vertex.
const settled = -1

// Group forms the blocks. Unless the tolerance is 0, the prices must cover the edges.
func Group(edges []graph.Edge, price []float64, o Options) Blocks {
	ranked := core.BySlack(edges, core.Order{Price: price, First: o.Mate, Limit: 0.5})
	block, count := cluster(ranked, len(price), o.Size)
	count = settle(block, count, ranked, price, o)
	memory.Drop(ranked)

	b := Blocks{MemberStart: make([]int64, count+1)}
	place := memory.Make[int32](len(price))
	defer memory.Drop(place)
	for v, id := range block {
		if id != settled {
			place[v] = int32(b.MemberStart[id])
			b.MemberStart[id]++
		}
	}
	parallel.Starts(b.MemberStart)
	b.Members = make([]int32, b.MemberStart[count])
	for v, id := range block {
		if id != settled {
			b.Members[b.MemberStart[id]+int64(place[v])] = int32(v)
		}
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

// settle marks the vertices of the settled groups, numbers the others anew, and counts those. The
// pairs come first among the ranked edges.
func settle(block []int32, count int, ranked []graph.Edge, price []float64, o Options) (blocks int) {
	if o.Tolerance == 0 {
		return count
	}
	gap := make([]float64, count)
	for v, id := range block {
		gap[id] += float64((1 - o.Tolerance) * price[v])
	}
	for _, e := range ranked {
		if o.Mate[e.U] != e.V {
			break
		}
		gap[block[e.U]] -= e.W
	}

	renumbered := make([]int32, count)
	for id := range renumbered {
		renumbered[id] = settled
		if gap[id] > 0 {
			renumbered[id] = int32(blocks)
			blocks++
		}
	}
	for v, id := range block {
		block[v] = renumbered[id]
	}
	return blocks
}
