// Package bmatching solves the bipartite b-matching problem in memory: it finds the heaviest set of
// edges that uses each vertex v at most b(v) times. With capacities of 1 that is linear assignment.
//
//	primal: max Σ w(e)·x(e)  with  x(δ(v)) ≤ b(v),  0 ≤ x ≤ 1
//	dual:   min Σ b(v)·y(v) + Σ max(0, w(uv) − y(u) − y(v))  with  y ≥ 0
//
// The two are equal, and the primal has an integer optimum. [Heaviest] solves it. [Largest] first
// finds the most pairs, and then the heaviest among those matchings.
//
// # Use
//
// Workers 0 and 1 take one shift each. Site 2 has room for one of them, and site 3 for two:
//
//	g := bmatching.Graph{
//		Capacity: []int32{1, 1, 1, 2},
//		Edges:    []graph.Edge{{U: 0, V: 2, W: 9}, {U: 0, V: 3, W: 7}, {U: 1, V: 2, W: 8}, {U: 1, V: 3, W: 2}},
//	}
//	result, err := bmatching.Heaviest(ctx, g, 0)
//
// result.Held is [false true true false], which weighs 15. result.Price is a dual of the same value.
//
// # Method
//
// This is the auction algorithm with ε-scaling (Bertsekas and Castañón, "A forward/reverse auction
// algorithm for asymmetric assignment problems", 1992). Their ε is the increment here, since epsilon
// is the caller's tolerance. One side's vertices are the bidders and the other's the objects. Each
// has a price, which for a bidder is its profit. An arc's net value is its weight less its object's price.
//
// In the forward auction, a bidder with room takes the arc of the best net value. It lowers its own
// price to the second best, by an increment at least, and bids the rest of the weight. An object holds as
// many bids as its capacity. Once full, it evicts the lowest for each new one, and its price is the
// lowest that it holds. So no vertex is copied, and a capacity costs only as much as the pairs that use it.
//
// The reverse auction swaps the roles, so that objects that were left with room come down in price.
// A scaling phase is one auction of each kind. The next keeps the prices and takes a smaller increment.
// After one that gained nothing, the prices alone are refined, which most often ends the solve.
// Where bids chase each other along a chain of pairs, a shortest augmenting path replaces them.
// Where bidders weigh their arcs on scales far apart, such paths come first.
// Where both sides have many seats, a smooth form of the problem replaces the coarse phases.
//
// # Invariants
//
// Each phase ends in ε-complementary slackness:
//
//   - An edge that is not held has w(uv) ≤ y(u) + y(v) + increment.
//   - A held edge has w(uv) ≥ y(u) + y(v).
//   - A vertex with room has y = 0.
//
// The matching is then within one increment for each pair of the optimum. Weights are scaled to
// 64-bit integers, so that after the last phase that gap is less than their common divisor. The
// prices are then rounded to an exact dual. See grid for what that means for fractions.
//
// With capacities of 1 the time is O(nm log(nW)) at worst, and in practice a few scans of the edges
// for each phase.
package bmatching

import (
	"context"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/kernel/interrupt"
)

// Graph is a two-sided graph. Each edge's U is on one side and its V on the other, and no pair is repeated.
type Graph struct {
	Capacity []int32 // by vertex
	Edges    []graph.Edge
}

// Start is a guess at the answer. Any guess is safe.
type Start struct {
	Held  []bool    // by edge: a matching; may be nil
	Price []float64 // by vertex; may be nil
}

// Result is a matching, and a dual that proves it for the weights as they were rounded.
type Result struct {
	Held  []bool    // by edge
	Price []float64 // by vertex

	// Largest sets these. Price is then the dual for the weights with Bonus added to each.
	Bonus float64
	Cover []float64 // the dual for weights of 1
}

// Heaviest returns a matching that is within epsilon of the heaviest. Weights must be positive.
// Unless epsilon is 0, the dual may prove a little less than that.
func Heaviest(ctx context.Context, g Graph, epsilon float64) (Result, error) {
	stop := interrupt.Watch(ctx)
	defer stop.Close()

	// The side with fewer seats bids, so that few bidders are priced out altogether.
	p := problem{Graph: g, epsilon: epsilon, bids: g.scarcerSide()}
	if !g.isWorthOrdering() {
		return p.run(stop), ctx.Err()
	}
	n := newNetwork(stop, g)
	n.seatGreedily(stop)
	result := p.runInOrder(stop, n)
	return result, ctx.Err()
}

func (g Graph) degrees() (isLeft []bool, degree []int32) {
	isLeft, degree = make([]bool, len(g.Capacity)), make([]int32, len(g.Capacity))
	for _, e := range g.Edges {
		isLeft[e.U] = true
		degree[e.U]++
		degree[e.V]++
	}
	return isLeft, degree
}

// scarcerSide marks the vertices of the side that could take fewer pairs.
func (g Graph) scarcerSide() []bool {
	isLeft, degrees := g.degrees()
	surplus := 0 // of the left side
	for v, degree := range degrees {
		if isLeft[v] {
			surplus += int(min(degree, g.Capacity[v]))
		} else {
			surplus -= int(min(degree, g.Capacity[v]))
		}
	}

	if surplus > 0 {
		for v := range isLeft {
			isLeft[v] = !isLeft[v]
		}
	}
	return isLeft
}
