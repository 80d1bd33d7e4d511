package unweighted

import (
	"context"
	"slices"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/solver/blossom"
)

// RandomOrder is the one-pass algorithm of the paper's section 3.1. On edges in random order,
// and with a Sample of at most 0.0001, it finds 0.506 of a maximum matching in expectation.
// In any order it finds half.
//
// It matches greedily over the first part of the stream, and then runs three branches: keep the
// edges among the vertices still free and match them exactly; go on greedily; and look for
// 3-augmenting paths.
type RandomOrder struct {
	options StreamOptions
	fed     int64
	greedy  graph.Matching
	first   graph.Matching // M₀, once the first part is over
	paths   *ThreeAugPaths
	free    []graph.Edge // S₁
	over    bool
}

// NewRandomOrder starts a pass.
func NewRandomOrder(o StreamOptions) *RandomOrder { return &RandomOrder{options: o.WithDefaults()} }

// Feed reads an edge between two different vertices.
func (r *RandomOrder) Feed(u, v int32) {
	r.greedy = r.greedy.Grown(int(max(u, v)) + 1)
	if r.fed++; r.paths == nil && float64(r.fed) > r.options.Sample*float64(r.options.Edges) {
		r.freeze()
	}
	e := graph.Edge{U: u, V: v, W: 1}
	r.greedy.AddIfFree(e)
	if r.paths == nil {
		return
	}
	r.first = r.first.Grown(len(r.greedy.Mate))
	if r.first.Mate[u] != graph.Free || r.first.Mate[v] != graph.Free {
		r.paths.Feed(u, v)
	} else if r.over = r.over || len(r.free) >= r.options.BudgetFor(len(r.first.Mate)); !r.over {
		r.free = append(r.free, e)
	}
}

func (r *RandomOrder) freeze() {
	r.first = r.greedy.Clone()
	var pairs []Pair
	for e := range r.first.Edges() {
		pairs = append(pairs, Pair{e.U, e.V})
	}
	r.paths = NewThreeAugPaths(pairs, r.options.Beta)
}

// Finish returns the best of the branches "free-vertices", "greedy" and "three-augmentations".
func (r *RandomOrder) Finish(ctx context.Context) (StreamResult, error) {
	if r.paths == nil {
		r.freeze()
	}
	n := len(r.greedy.Mate)
	extended, certificate, err := blossom.Solve(ctx, n, r.free, blossom.Start{})
	if err != nil {
		return StreamResult{}, err
	}
	augmented, price := r.first.Clone(), certificate.Flatten()
	for e := range r.first.Edges() {
		extended.Add(e)
		price[e.U], price[e.V] = 1, 1
	}
	for _, p := range r.paths.Finish() {
		augmented.Add(graph.Edge{U: p[0], V: p[1], W: 1})
		augmented.Add(graph.Edge{U: p[2], V: p[3], W: 1})
	}
	result := StreamResult{Stored: len(r.free) + r.paths.Stored() + r.greedy.Size(), OverBudget: r.over}
	result.Offer("free-vertices", extended)
	result.Offer("greedy", r.greedy)
	result.Offer("three-augmentations", augmented)
	result.OfferPrices(slices.Repeat([]float64{0.5}, n))
	result.OfferPrices(slices.Clone(r.greedy.Weight))
	if !r.over {
		result.OfferPrices(price)
	}
	return result, nil
}
