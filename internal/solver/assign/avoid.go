package assign

import (
	"context"
	"math"
	"slices"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/kernel/exactsum"
	"example.com/augmatch/internal/solver/dual"
)

// This file is a short cut for the huge costs that people write to mean "avoid this pair".
//
// They are cut down to a multiple of the other weights, which then keep their digits. If no such
// edge is used, that settles it. If some are, but only as many as the others leave no way around,
// the dual that shows this makes up for the cut. Anything else is left to refine.

// hugeCost is the least cost that is taken to mean that.
const hugeCost = 1e15

func (p Problem) solveLargest(ctx context.Context, edges []graph.Edge, earlier Solution) (Solution, error) {
	cut, limit := cutDown(edges)
	found, err := p.largest(ctx, cut, earlier)
	if err != nil {
		return Solution{}, err
	}
	s, err := p.refine(ctx, cut, found.solution(cut))
	if err != nil || !slices.ContainsFunc(s.Pairs, func(e graph.Edge) bool { return e.W == -limit }) {
		return s, err
	}

	s, err = p.makeUpForCut(ctx, edges, s, limit)
	if err != nil || p.isCloseEnough(s, p.Gap(s, p.excess(s.Dual.Layers, edges))) {
		return s, err
	}
	return p.refine(ctx, edges, found.solution(edges))
}

// cutDown returns the edges with no cost above a limit, which is infinite if none needed cutting.
func cutDown(edges []graph.Edge) (cut []graph.Edge, limit float64) {
	ordinary, dearest := 1.0, 0.0
	for _, e := range edges {
		if -e.W > dearest {
			dearest = -e.W
		}
		if size := math.Abs(e.W); size > ordinary && -e.W < hugeCost {
			ordinary = size
		}
	}
	_, exponent := math.Frexp(ordinary)
	limit = math.Ldexp(1, exponent+6)
	if dearest <= limit {
		return edges, math.Inf(1)
	}

	cut = make([]graph.Edge, len(edges))
	for i, e := range edges {
		cut[i] = graph.Edge{U: e.U, V: e.V, W: max(e.W, -limit)}
	}
	return cut, limit
}

// makeUpForCut gives s its true weights. It adds as much to each pair as was cut off the least of
// the huge costs, and covers that, on the ordinary edges, with the bound on their number.
func (p Problem) makeUpForCut(ctx context.Context, edges []graph.Edge, s Solution, limit float64) (Solution, error) {
	var pairs, ordinary []graph.Edge
	isPair := newPairSet(len(p.Capacity), s.Pairs)
	leastHuge := math.Inf(1)
	for _, e := range edges {
		if isPair.has(e) {
			pairs = append(pairs, e)
		}
		if -e.W < limit {
			ordinary = append(ordinary, e)
		} else {
			leastHuge = min(leastHuge, -e.W)
		}
	}
	s.Pairs = pairs

	size, err := p.sizeDual(ctx, ordinary)
	if err != nil {
		return s, err
	}

	// What was cut off may need several floats, and none of them may be negative.
	var owed exactsum.Sum
	owed.Add(-leastHuge)
	owed.Add(limit)
	for owed.Value() < 0 && len(s.Dual.Layers) < mostLayers {
		part := -owed.Above()
		owed.Add(part)
		s.Dual.Layers = append(s.Dual.Layers, dual.Layer{Certificate: scaled(size, part), Bonus: part})
	}
	return s, nil
}

func scaled(c dual.Certificate, factor float64) dual.Certificate {
	c.Price, c.Value = slices.Clone(c.Price), slices.Clone(c.Value)
	for _, list := range [2][]float64{c.Price, c.Value} {
		for i := range list {
			list[i] *= factor
		}
	}
	return c
}
