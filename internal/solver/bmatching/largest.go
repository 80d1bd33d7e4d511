package bmatching

import (
	"context"
	"math"
	"slices"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/kernel/interrupt"
)

// Largest returns the heaviest among the matchings with the most pairs, or one of them that is
// within epsilon of that. Weights may have any sign.
//
// A least cover says what all those matchings share (Dulmage and Mendelsohn, 1958): its vertices
// are full, an edge with both ends in it is never used, and an edge with neither always is. So
// the cover's vertices bid for the others until they are full, and no bidder is ever left over
// to drive the prices up. The bonus that makes a pair worth more than any gain comes last.
func Largest(ctx context.Context, g Graph, epsilon float64, start Start) (Result, error) {
	stop := interrupt.Watch(ctx)
	defer stop.Close()

	n := newNetwork(stop, g)
	inCover := n.leastCover(stop, g, start.Held)
	if err := ctx.Err(); err != nil {
		return Result{}, err
	}

	rest := Graph{Capacity: slices.Clone(g.Capacity), Edges: g.Edges}
	var always, never []int32
	for i, e := range g.Edges {
		switch {
		case inCover[e.U] != inCover[e.V]:
		case inCover[e.U]:
			never = append(never, int32(i))
		default:
			always = append(always, int32(i))
			rest.Capacity[e.U]--
			rest.Capacity[e.V]--
		}
	}
	p := problem{Graph: rest, bids: inCover, mustFill: true, epsilon: epsilon, start: start}
	result := p.runInOrder(stop, n)
	if err := ctx.Err(); err != nil {
		return Result{}, err
	}

	for _, i := range always {
		result.Held[i] = true
	}
	result.addBonus(g, inCover, always, never)
	return result, nil
}

// Cover returns the dual for weights of 1: a price of 1 for each vertex of a least cover.
func Cover(ctx context.Context, g Graph) ([]float64, error) {
	stop := interrupt.Watch(ctx)
	defer stop.Close()
	return unitPrices(newNetwork(stop, g).leastCover(stop, g, nil)), ctx.Err()
}

func unitPrices(inCover []bool) []float64 {
	price := make([]float64, len(inCover))
	for v, covers := range inCover {
		if covers {
			price[v] = 1
		}
	}
	return price
}

// addBonus raises the cover's prices until none is negative, and until the edges that the
// auction left out are priced as they are used.
func (r *Result) addBonus(g Graph, inCover []bool, always, never []int32) {
	least := 0.0
	for _, y := range r.Price {
		least = max(least, math.Abs(y))
	}
	excess := func(e graph.Edge) float64 { return e.W - r.Price[e.U] - r.Price[e.V] }
	for _, i := range never {
		least = max(least, excess(g.Edges[i]))
	}
	for _, i := range always {
		least = max(least, -excess(g.Edges[i]))
	}

	// A power of two adds no digits to the prices, and a generous one also covers edges not given.
	_, exponent := math.Frexp(least)
	r.Bonus = math.Ldexp(1, exponent+1)

	r.Cover = unitPrices(inCover)
	for v, covers := range inCover {
		if covers {
			r.Price[v] += r.Bonus
		}
	}
}
