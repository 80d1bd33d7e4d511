package assign

import (
	"context"
	"slices"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/solver/blossom"
	"example.com/augmatch/internal/solver/bmatching"
	"example.com/augmatch/internal/solver/dual"
	"example.com/augmatch/internal/solver/fractional"
)

// This file chooses a kernel: the auction for two sides, and the blossom solver for one.

// round is what a kernel found for the weights as it rounded them.
type round struct {
	held  []bool // by edge
	layer dual.Layer
	size  dual.Certificate
}

func (r round) pairs(edges []graph.Edge) []graph.Edge {
	pairs := roomForPairs(len(r.layer.Price))
	for i, held := range r.held {
		if held {
			pairs = append(pairs, edges[i])
		}
	}
	return pairs
}

// roomForPairs returns an empty list that seldom has to grow.
func roomForPairs(vertices int) []graph.Edge { return make([]graph.Edge, 0, vertices/2) }

func (r round) solution(edges []graph.Edge) Solution {
	return Solution{Pairs: r.pairs(edges), Dual: dual.Stack{Layers: []dual.Layer{r.layer}, Size: r.size}}
}

func (p Problem) isTwoSided() bool { return p.Lefts > 0 }

func roundOf(r bmatching.Result) round {
	return round{r.Held, dual.Layer{Certificate: dual.Certificate{Price: r.Price}, Bonus: r.Bonus}, dual.Certificate{Price: r.Cover}}
}

func heldBy(m graph.Matching, edges []graph.Edge) []bool {
	held := make([]bool, len(edges))
	for i, e := range edges {
		held[i] = m.Mate[e.U] == e.V
	}
	return held
}

// heaviest solves for weight alone. Weights must be positive.
func (p Problem) heaviest(ctx context.Context, edges []graph.Edge) (round, error) {
	if p.isTwoSided() {
		// The rest of ε is left for the edges outside the core.
		result, err := bmatching.Heaviest(ctx, bmatching.Graph{Capacity: p.Capacity, Edges: edges}, 0.5*p.Epsilon)
		return roundOf(result), err
	}

	start, err := p.blossomStart(ctx, edges)
	if err != nil {
		return round{}, err
	}
	m, c, err := blossom.Solve(ctx, len(p.Capacity), edges, start)
	if err != nil {
		return round{}, err
	}
	return round{held: heldBy(m, edges), layer: dual.Layer{Certificate: c}}, nil
}

func (p Problem) largest(ctx context.Context, edges []graph.Edge, earlier Solution) (round, error) {
	if p.isTwoSided() {
		// The auction's increments are noise in the prices, and a scan finds the worst of it at every vertex.
		result, err := bmatching.Largest(ctx, bmatching.Graph{Capacity: p.Capacity, Edges: edges}, p.Epsilon/16, p.auctionStart(edges, earlier))
		return roundOf(result), err
	}

	bonus := firstBonus(edges)
	raised := make([]graph.Edge, 0, len(edges))
	for _, e := range edges {
		if e.W+bonus > 0 {
			raised = append(raised, graph.Edge{U: e.U, V: e.V, W: e.W + bonus})
		}
	}
	start, err := p.blossomStart(ctx, raised)
	if err != nil {
		return round{}, err
	}
	found, err := blossom.SolveLargest(ctx, len(p.Capacity), edges, bonus, start)
	if err != nil {
		return round{}, err
	}
	return round{heldBy(found.Matching, edges), dual.Layer{Certificate: found.Weight, Bonus: found.Bonus}, found.Size}, nil
}

// sizeDual returns the optimal dual for weights of 1.
func (p Problem) sizeDual(ctx context.Context, edges []graph.Edge) (dual.Certificate, error) {
	if p.isTwoSided() {
		price, err := bmatching.Cover(ctx, bmatching.Graph{Capacity: p.Capacity, Edges: edges})
		return dual.Certificate{Price: price}, err
	}
	units := make([]graph.Edge, len(edges))
	for i, e := range edges {
		units[i] = graph.Edge{U: e.U, V: e.V, W: 1}
	}
	_, c, err := blossom.Solve(ctx, len(p.Capacity), units, blossom.Start{})
	return c, err
}

// auctionStart takes over an earlier solution's pairs, and its prices less the bonus.
func (p Problem) auctionStart(edges []graph.Edge, earlier Solution) bmatching.Start {
	if len(earlier.Dual.Size.Price) == 0 {
		return bmatching.Start{}
	}
	start := bmatching.Start{Held: make([]bool, len(edges)), Price: make([]float64, len(p.Capacity))}
	pairs := newPairSet(len(p.Capacity), earlier.Pairs)
	for i, e := range edges {
		start.Held[i] = pairs.has(e)
	}
	for _, layer := range earlier.Dual.Layers {
		if layer.Bonus > earlier.Dual.Layers[0].Bonus {
			break // the rest is about huge costs, which the auction does not see
		}
		for v, y := range layer.Price {
			start.Price[v] += y - float64(layer.Bonus*earlier.Dual.Size.Price[v])
		}
	}
	return start
}

// fineness is that of the auction that gives the blossom solver its start.
const fineness = 12

func (p Problem) blossomStart(ctx context.Context, edges []graph.Edge) (blossom.Start, error) {
	if offsets := fractional.Offsets(len(p.Capacity), edges); offsets != nil {
		result, err := fractional.RunWithout(ctx, edges, offsets, 0)
		return blossom.Start{Price: result.Price, Mate: result.Guide}, err
	}
	result, err := fractional.Run(ctx, len(p.Capacity), edges, fractional.Options{Fineness: fineness})
	return blossom.Start{Price: result.Price, Mate: result.Guide}, err
}

// firstBonus guesses a bonus under which a heaviest matching has nearly the most pairs. A larger
// one would make the weights look alike, which slows every kernel.
func firstBonus(edges []graph.Edge) float64 {
	const samples = 1000
	if len(edges) == 0 {
		return 0
	}
	var weights []float64
	for i := 0; i < len(edges); i += len(edges)/samples + 1 {
		weights = append(weights, edges[i].W)
	}
	slices.Sort(weights)

	light, heavy := weights[len(weights)/10], weights[len(weights)-1]
	if light == heavy {
		return max(1, -2*heavy) - heavy
	}
	return float64(4*(heavy-light)) - heavy
}
