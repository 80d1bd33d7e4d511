package unweighted

import (
	"slices"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/solver/dual"
)

// StreamOptions tunes a one-pass matcher for edges in random order. Zero fields take their defaults.
type StreamOptions struct {
	Edges  int64   // the length of the stream; a wrong value costs weight, never validity
	Sample float64 // the paper's p, the share of the stream that builds the first matching; default 0.1
	Beta   float64 // the β of Lemma 3.1; default 0.5
	Budget int     // the most edges to store; default 64 a vertex and 65,536 more
	Seed   uint64
}

// WithDefaults returns the options with Sample and Beta filled in.
func (o StreamOptions) WithDefaults() StreamOptions {
	if o.Sample <= 0 {
		o.Sample = 0.1
	}
	if o.Beta <= 0 {
		o.Beta = 0.5
	}
	return o
}

// BudgetFor returns the most edges to store among n vertices.
func (o StreamOptions) BudgetFor(n int) int {
	if o.Budget > 0 {
		return o.Budget
	}
	return 64*n + 1<<16
}

// Branch is the weight that one of a matcher's parallel strategies reached.
type Branch struct {
	Name   string  `json:"name"`
	Weight float64 `json:"weight"`
}

// StreamResult is the outcome of a one-pass matcher. Its slices reach the highest vertex fed.
type StreamResult struct {
	Matching   graph.Matching // of the best branch
	Branches   []Branch
	Price      []float64 // vertex prices that cover every edge fed
	UpperBound float64   // their sum
	Stored     int       // the most edges held at once
	OverBudget bool      // storage passed its budget, so the gain over one half is not guaranteed
}

// Offer records a branch, and keeps its matching if that is the best so far.
func (r *StreamResult) Offer(name string, m graph.Matching) {
	weight := m.Total()
	if !slices.ContainsFunc(r.Branches, func(b Branch) bool { return b.Weight >= weight }) {
		r.Matching = m
	}
	r.Branches = append(r.Branches, Branch{name, weight})
}

// OfferPrices keeps prices that cover every edge if their sum is the lowest so far.
func (r *StreamResult) OfferPrices(price []float64) {
	if bound := (dual.Certificate{Price: price}).Bound(); r.Price == nil || bound < r.UpperBound {
		r.Price, r.UpperBound = price, bound
	}
}
