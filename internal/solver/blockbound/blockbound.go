// Package blockbound tightens vertex prices with odd sets.
//
// Vertex prices alone stay a few percent above the optimum on graphs rich in triangles.
// So the vertices are grouped into small blocks along the least-slack edges. An edge between
// blocks is covered by splitting its weight into a floor on each end's price. Each block is
// then solved exactly on its weights less the floors, and its duals are kept.
package blockbound

import (
	"context"
	"math"
	"slices"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/parallel"
	"example.com/augmatch/internal/sieve"
	"example.com/augmatch/internal/solver/blossom"
	"example.com/augmatch/internal/solver/core"
	"example.com/augmatch/internal/solver/dual"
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

// Solved holds the solutions of a run of blocks. Its certificate and its mates are indexed
// by place in the run's members.
type Solved struct {
	dual.Certificate
	Mate []int32 // a vertex of the whole graph, or graph.Free
}

// blocksPerTask is large enough to hide the cost of handing out work.
const blocksPerTask = 64

// Solve solves the blocks from lo up to hi, starting from the prices and mates that formed them.
func (b Blocks) Solve(ctx context.Context, price []float64, lo, hi int) (Solved, error) {
	parts := make([]Solved, (hi-lo+blocksPerTask-1)/blocksPerTask)
	solvers := make([]blossom.Solver, parallel.Workers())
	err := parallel.Try(ctx, len(parts), len(solvers), func(worker, task int) error {
		var start blossom.Start
		for id := lo + task*blocksPerTask; id < min(hi, lo+(task+1)*blocksPerTask); id++ {
			members := b.Members[b.MemberStart[id]:b.MemberStart[id+1]]
			edges := b.Edges[b.EdgeStart[id]:b.EdgeStart[id+1]]
			if len(edges) == 0 {
				parts[task].appendCovered(len(members))
				continue
			}
			start.Price = start.Price[:0]
			for _, v := range members {
				start.Price = append(start.Price, math.Max(0, price[v]-b.Floor[v]))
			}
			m, c, err := solvers[worker].Solve(watched(ctx, len(edges)), len(members), edges, start)
			if err != nil {
				return err
			}
			for i, mate := range m.Mate {
				if mate != graph.Free {
					m.Mate[i] = members[mate]
				}
			}
			parts[task].append(Solved{c, m.Mate})
		}
		return nil
	})
	var all Solved
	for _, part := range parts {
		all.append(part)
	}
	return all, err
}

// watched spares a small block the cost of watching the context, which is checked between tasks.
func watched(ctx context.Context, edges int) context.Context {
	if edges < 4096 {
		return context.Background()
	}
	return ctx
}

// appendCovered appends vertices whose floors cover all their edges.
func (s *Solved) appendCovered(vertices int) {
	for range vertices {
		s.Price = append(s.Price, 0)
		s.Home = append(s.Home, dual.NoSet)
		s.Mate = append(s.Mate, graph.Free)
	}
}

func (s *Solved) append(next Solved) {
	shifted := func(list []int32, set int32) []int32 {
		if set != dual.NoSet {
			set += int32(len(s.Value))
		}
		return append(list, set)
	}
	for i := range next.Price {
		if len(next.Home) == 0 {
			s.Home = append(s.Home, dual.NoSet)
		} else {
			s.Home = shifted(s.Home, next.Home[i])
		}
	}
	for _, parent := range next.Parent {
		s.Parent = shifted(s.Parent, parent)
	}
	s.Price, s.Value, s.Mate = append(s.Price, next.Price...), append(s.Value, next.Value...), append(s.Mate, next.Mate...)
}

// Assemble joins the solutions of all blocks, in order, into a certificate that covers the
// edges given to Group. It also returns the blocks' own matching, as mates.
func (b Blocks) Assemble(parts []Solved) (dual.Certificate, []int32) {
	var all Solved
	for _, part := range parts {
		all.append(part)
	}
	n := len(b.Floor)
	c := dual.Certificate{Price: make([]float64, n), Home: make([]int32, n), Value: all.Value, Parent: all.Parent}
	mate := make([]int32, n)
	for i, v := range b.Members {
		c.Price[v], c.Home[v], mate[v] = b.Floor[v]+all.Price[i], all.Home[i], all.Mate[i]
	}
	return c, mate
}
