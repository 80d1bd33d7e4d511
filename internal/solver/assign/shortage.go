package assign

import (
	"context"
	"slices"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/solver/blossom"
	"example.com/augmatch/internal/solver/bmatching"
	"example.com/augmatch/internal/solver/dual"
)

// This file finds out why minimums cannot be met.

// findShortage looks for vertices that compete for too few partners. If each side's minimums can
// be met alone, both can be at once (Mendelsohn and Dulmage, 1958).
func (p Problem) findShortage(ctx context.Context, edges []graph.Edge) (witness Solution, isShort bool, err error) {
	if !p.isTwoSided() {
		return p.findUnmatchable(ctx, edges)
	}
	for side := range 2 {
		witness, err = p.coverNeeds(ctx, edges, side)
		if err != nil || p.shortageOn(side, witness).isReal() {
			return witness, err == nil, err
		}
	}
	return Solution{}, false, nil
}

// coverNeeds finds a least cover with a side's minimums in the place of its capacities.
func (p Problem) coverNeeds(ctx context.Context, edges []graph.Edge, side int) (Solution, error) {
	g := bmatching.Graph{Capacity: slices.Clone(p.Capacity)}
	for v, minimum := range p.Minimum {
		if p.sideOf(v) == side {
			g.Capacity[v] = minimum
		}
	}
	for _, e := range edges {
		if side == 1 {
			e.U, e.V = e.V, e.U // the cover then leaves out the fewest of that side
		}
		if g.Capacity[e.U] > 0 {
			g.Edges = append(g.Edges, e)
		}
	}

	price, err := bmatching.Cover(ctx, g)
	if err != nil {
		return Solution{}, err
	}
	for v, seats := range g.Capacity {
		if seats == 0 {
			price[v] = 1
		}
	}
	size := dual.Certificate{Price: price}
	return Solution{Pairs: uncovered(size, edges), Dual: dual.Stack{Size: size}}, nil
}

func uncovered(size dual.Certificate, edges []graph.Edge) (found []graph.Edge) {
	for _, e := range edges {
		if size.Price[e.U]+size.Price[e.V] == 0 {
			found = append(found, e)
		}
	}
	return found
}

// findUnmatchable is findShortage without sides. An edge weighs as much as it meets minimums.
func (p Problem) findUnmatchable(ctx context.Context, edges []graph.Edge) (witness Solution, isShort bool, err error) {
	var useful []graph.Edge
	for _, e := range edges {
		if e.W = float64(p.Minimum[e.U] + p.Minimum[e.V]); e.W > 0 {
			useful = append(useful, e)
		}
	}
	m, size, err := blossom.Solve(ctx, len(p.Capacity), useful, blossom.Start{})
	if err != nil {
		return Solution{}, false, err
	}

	for v, minimum := range p.Minimum {
		size.Price[v] += 0.5 - float64(minimum) // so that it covers weights of 1
	}
	return Solution{Dual: dual.Stack{Size: size}}, p.FallsShort(slices.Collect(m.Edges())), nil
}

// Shortage is why minimums cannot be met: some vertices need more pairs than they can get.
type Shortage struct {
	Needy    []int32
	Partners []int32 // all that they have; only with two sides, as are the counts
	Need     int
	Supply   int
}

func (s Shortage) isReal() bool { return s.Need > s.Supply }

// Shortage reads a solution that falls short.
func (p Problem) Shortage(witness Solution) (s Shortage) {
	if p.isTwoSided() {
		if s = p.shortageOn(0, witness); s.isReal() {
			return s
		}
		return p.shortageOn(1, witness)
	}
	for v, y := range witness.Dual.Size.Price {
		if p.Minimum[v] > 0 && y < 0.5 {
			s.Needy = append(s.Needy, int32(v))
		}
	}
	return s
}

// shortageOn returns a side's vertices outside the cover. Each of their edges is a pair, or leads into it.
func (p Problem) shortageOn(side int, witness Solution) (s Shortage) {
	for v, y := range witness.Dual.Size.Price {
		switch isOwn := p.sideOf(v) == side; {
		case isOwn && y == 0 && p.Minimum[v] > 0:
			s.Needy = append(s.Needy, int32(v))
			s.Need += int(p.Minimum[v])
		case !isOwn && y > 0 && p.Capacity[v] > 0:
			s.Partners = append(s.Partners, int32(v))
			s.Supply += int(p.Capacity[v])
		}
	}
	for _, e := range witness.Pairs {
		s.Partners = append(s.Partners, [2]int32{e.V, e.U}[side])
		s.Supply++
	}
	slices.Sort(s.Partners)
	s.Partners = slices.Compact(s.Partners)
	return s
}
