package blockbound

import (
	"context"
	"slices"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/kernel/parallel"
	"example.com/augmatch/internal/solver/blossom"
	"example.com/augmatch/internal/solver/dual"
)

// Solved holds the solutions of a run of blocks. Its certificate and its mates are indexed
// by place in the run's members.
type Solved struct {
	dual.Certificate
	Mate []int32 // a vertex of the whole graph, or graph.Free
}

// blocksPerTask is large enough to hide the cost of handing out work.
const blocksPerTask = 16

// Solve solves the blocks from lo up to hi, starting from the prices and mates that formed them.
func (b Blocks) Solve(ctx context.Context, price []float64, lo, hi int) (Solved, error) {
	parts := make([]Solved, (hi-lo+blocksPerTask-1)/blocksPerTask)
	solvers := make([]blossom.Solver, parallel.Workers())
	err := parallel.Try(ctx, len(parts), len(solvers), func(worker, task int) error {
		var start blossom.Start
		first := lo + task*blocksPerTask
		end := min(hi, first+blocksPerTask)
		parts[task] = newSolved(int(b.MemberStart[end] - b.MemberStart[first]))
		for id := first; id < end; id++ {
			members := b.Members[b.MemberStart[id]:b.MemberStart[id+1]]
			edges := b.Edges[b.EdgeStart[id]:b.EdgeStart[id+1]]
			if len(edges) == 0 {
				parts[task].appendCovered(len(members))
				continue
			}
			start.Price = start.Price[:0]
			for _, v := range members {
				start.Price = append(start.Price, max(0, price[v]-b.Floor[v]))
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
	return concat(parts), err
}

// newSolved returns an empty solution with room for the given vertices.
func newSolved(vertices int) (s Solved) {
	s.Price = make([]float64, 0, vertices)
	s.Home = make([]int32, 0, vertices)
	s.Mate = make([]int32, 0, vertices)
	return s
}

func concat(parts []Solved) Solved {
	if len(parts) == 1 {
		return parts[0]
	}
	vertices := 0
	for _, part := range parts {
		vertices += len(part.Price)
	}
	all := newSolved(vertices)
	for _, part := range parts {
		all.append(part)
	}
	return all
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
// edges given to Group. It also returns the blocks' own matching, as mates. The settled vertices
// keep their pairs of the given one.
func (b Blocks) Assemble(parts []Solved, given []int32) (dual.Certificate, []int32) {
	all := concat(parts)
	home := slices.Repeat([]int32{dual.NoSet}, len(b.Floor))
	c := dual.Certificate{Price: slices.Clone(b.Floor), Home: home, Value: all.Value, Parent: all.Parent}
	mate := slices.Clone(given)
	for _, v := range b.Members {
		if other := given[v]; other != graph.Free {
			mate[other] = graph.Free
		}
	}
	for i, v := range b.Members {
		c.Price[v] += all.Price[i]
		c.Home[v] = all.Home[i]
		mate[v] = all.Mate[i]
	}
	return c, mate
}
