package stream

import (
	"context"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/solver/blossom"
)

// RandomOrder is the paper's Rand-Arr-Matching (Algorithm 2). On edges in random order it finds
// 1/2 + c of the optimum in expectation, for a small constant c, and stores O(n polylog n) edges.
//
// It runs local ratio over the first part of the stream and freezes the potentials. Of the rest
// it keeps each edge that outweighs its ends' potentials, to be matched exactly on the
// difference, and it also feeds all of them to an AugPaths.
//
// In other orders too many edges may qualify. Once they pass the budget, they go to a bounded
// LocalRatio instead: the result is then marked OverBudget, and only about 1/2 is guaranteed.
type RandomOrder struct {
	options  Options
	fed      int64
	stack    *LocalRatio
	residual []graph.Edge // the paper's T
	paths    *AugPaths    // nil during the first part
	over     bool
	most     int
}

// fallbackSlack suits the 64 edges a vertex of the default budget.
const fallbackSlack = 0.1

// NewRandomOrder starts a pass.
func NewRandomOrder(o Options) *RandomOrder {
	return &RandomOrder{options: o.WithDefaults(), stack: newUnbounded()}
}

// Feed reads an edge.
func (r *RandomOrder) Feed(e graph.Edge) {
	r.fed++
	if r.paths == nil && float64(r.fed) > r.options.Sample*float64(r.options.Edges) {
		r.freeze()
	}
	if r.paths == nil || r.over {
		r.stack.Feed(e)
	} else {
		r.stack.see(e)
		if r.stack.residual(e) > 0 {
			r.residual = append(r.residual, e)
		}
	}

	held := len(r.stack.stack) + len(r.residual)
	n := len(r.stack.potential)
	if r.paths != nil {
		r.paths.Feed(e)
		r.most = max(r.most, held+r.paths.held())
	}
	r.most = max(r.most, held)
	if budget := r.options.BudgetFor(n); r.over || held >= budget {
		r.stack.keep = max(1, budget/n) // a sweep leaves half the budget
		r.fallBack()
	}
}

func (r *RandomOrder) freeze() { r.paths = NewAugPaths(r.stack.unwind(graph.Matching{}), r.options) }

func (r *RandomOrder) fallBack() {
	if r.over {
		return
	}
	r.over = true
	r.stack.slack = fallbackSlack
	r.stack.sweep()
	for _, e := range r.residual {
		r.stack.Feed(e)
	}
	r.residual = nil
}

// Finish returns the best of the branches "residual", "excess" and "three-augmentations".
func (r *RandomOrder) Finish(ctx context.Context) (Result, error) {
	if r.paths == nil {
		r.freeze()
	}
	n := len(r.stack.potential)
	reduced := make([]graph.Edge, len(r.residual))
	for i, e := range r.residual {
		reduced[i] = graph.Edge{U: e.U, V: e.V, W: r.stack.residual(e)}
	}
	best, certificate, err := blossom.Solve(ctx, n, reduced, blossom.Start{})
	if err != nil {
		return Result{}, err
	}
	m := graph.NewMatching(n)
	for _, e := range r.residual {
		if best.Mate[e.U] == e.V && e.W > m.Weight[e.U] {
			m.Add(e)
		}
	}
	excess, three, err := r.paths.branches(ctx)
	result := Result{Stored: r.most, OverBudget: r.over}
	result.Offer("residual", r.stack.unwind(m))
	result.Offer(excessBranch, r.stack.heaviest.reweigh(excess.Grown(n)))
	result.Offer(threeBranch, r.stack.heaviest.reweigh(three.Grown(n)))
	price := r.stack.prices()
	for v, extra := range certificate.Flatten() {
		price[v] += extra
	}
	result.OfferPrices(price)
	return result, err
}
