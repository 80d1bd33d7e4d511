package stream

import (
	"context"
	"maps"
	"math"
	"slices"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/kernel/mix"
	"example.com/augmatch/internal/solver/blossom"
	"example.com/augmatch/unweighted"
)

// alpha is the paper's α: the margin by which a 3-augmentation must gain.
const alpha = 0.02

// AugPaths is the paper's Wgt-Aug-Paths (Algorithm 1). It improves a matching in one pass, in
// two branches. One matches edges by their excess over the matched edges that they would
// displace. The other marks half the matched edges as the middles of 3-augmentations, and
// filters the stream so that every unweighted 3-augmenting path through one gains weight.
//
// It departs from the listing as the paper's proof does: an edge goes to the weight class of
// its marked middle edge, not its own, and small classes are solved offline.
type AugPaths struct {
	options Options
	start   graph.Matching
	marked  []bool
	excess  *LocalRatio
	classes map[int]*weightClass // by binary exponent
	weights pairWeights          // of the pairs that the classes store
	stored  int
}

// weightClass finds 3-augmentations whose middles weigh within a factor of two of each other.
type weightClass struct {
	size    int // of the whole class, marked or not
	middles []unweighted.Pair
	paths   *unweighted.ThreeAugPaths // nil in a small class
	wings   map[int32][]int32         // in a small class: the neighbours of each middle's ends
}

func classOf(w float64) int {
	_, exponent := math.Frexp(w)
	return exponent
}

// NewAugPaths starts a pass that improves start. Only Beta, Budget and Seed of the options apply.
func NewAugPaths(start graph.Matching, o Options) *AugPaths {
	return newAugPaths(start, o, func(e graph.Edge) bool { return mix.Coin(o.Seed, e.U) })
}

func newAugPaths(start graph.Matching, o Options, mark func(graph.Edge) bool) *AugPaths {
	a := &AugPaths{
		options: o.WithDefaults(), start: start.Clone(), marked: make([]bool, len(start.Mate)),
		excess: newUnbounded(), classes: map[int]*weightClass{}, weights: pairWeights{},
	}
	// The paper asks only for a quarter of the best excess, so a wide slack will do.
	a.excess.slack = 0.25
	a.excess.keep = 16
	for e := range start.Edges() {
		class := a.classes[classOf(e.W)]
		if class == nil {
			class = &weightClass{wings: map[int32][]int32{}}
			a.classes[classOf(e.W)] = class
		}
		class.size++
		if mark(e) {
			a.marked[e.U], a.marked[e.V] = true, true
			class.middles = append(class.middles, unweighted.Pair{U: e.U, V: e.V})
		}
	}
	for _, class := range a.classes {
		if float64(class.size) >= 100/a.options.Beta {
			class.paths = unweighted.NewThreeAugPaths(class.middles, a.options.Beta)
		}
	}
	return a
}

// Feed reads an edge.
func (a *AugPaths) Feed(e graph.Edge) {
	if n := int(max(e.U, e.V)) + 1; n > len(a.marked) {
		a.start = a.start.Grown(n)
		a.marked = append(a.marked, make([]bool, n-len(a.marked))...)
	}
	if a.marked[e.V] {
		e.U, e.V = e.V, e.U
	}
	middle := a.start.Weight[e.U]
	other := a.start.Weight[e.V]
	if a.start.Mate[e.U] == e.V {
		a.weights[mix.Pack(e.U, e.V)] = max(e.W, a.weights[mix.Pack(e.U, e.V)])
		return
	}
	if e.W >= middle+other {
		a.excess.feed(e, e.W-(middle+other))
	}
	if !a.marked[e.U] || a.marked[e.V] || e.W < (1+2*alpha)*(middle/2+other) {
		return
	}
	if w, known := a.weights[mix.Pack(e.U, e.V)]; known {
		a.weights[mix.Pack(e.U, e.V)] = max(w, e.W)
	} else if e.W <= (1+alpha)*(middle+other) && a.store(a.classes[classOf(middle)], e) {
		a.weights[mix.Pack(e.U, e.V)] = e.W
		a.stored++
	}
}

func (a *AugPaths) store(class *weightClass, e graph.Edge) bool {
	if class.paths != nil {
		return class.paths.Feed(e.U, e.V)
	}
	// With as many wings as all paths together have tips, one is always left for this end.
	if len(class.wings[e.U]) == 2*len(class.middles) || a.stored >= a.options.BudgetFor(len(a.marked)) {
		return false
	}
	class.wings[e.U] = append(class.wings[e.U], e.V)
	return true
}

// held returns the most edges that the two branches have held.
func (a *AugPaths) held() int { return a.stored + a.excess.most }

// solveOffline returns a largest set of disjoint 3-augmenting paths. Two wings outweigh a
// middle and one does not, so a heaviest matching takes as many paths as there can be.
func (c *weightClass) solveOffline(ctx context.Context) ([]unweighted.Path, error) {
	var (
		edges    []graph.Edge
		vertices []int32
	)
	ids := map[int32]int32{}
	id := func(v int32) int32 {
		if _, known := ids[v]; !known {
			ids[v] = int32(len(vertices))
			vertices = append(vertices, v)
		}
		return ids[v]
	}
	for _, p := range c.middles {
		edges = append(edges, graph.Edge{U: id(p.U), V: id(p.V), W: 3})
		for _, end := range [2]int32{p.U, p.V} {
			for _, tip := range c.wings[end] {
				edges = append(edges, graph.Edge{U: id(end), V: id(tip), W: 2})
			}
		}
	}
	m, _, err := blossom.Solve(ctx, len(vertices), edges, blossom.Start{})
	if err != nil {
		return nil, err
	}
	var paths []unweighted.Path
	for _, p := range c.middles {
		a := m.Mate[ids[p.U]]
		b := m.Mate[ids[p.V]]
		if a != ids[p.V] {
			paths = append(paths, unweighted.Path{vertices[a], p.U, p.V, vertices[b]})
		}
	}
	return paths, nil
}

// threeAugmented applies the classes' paths, heaviest class first, unless they conflict.
func (a *AugPaths) threeAugmented(ctx context.Context) (graph.Matching, error) {
	m := a.start.Clone()
	touched := make([]bool, len(a.marked))
	for _, exponent := range slices.Backward(slices.Sorted(maps.Keys(a.classes))) {
		paths, err := a.classes[exponent].finish(ctx)
		if err != nil {
			return m, err
		}
		for _, p := range paths {
			if touched[p[0]] || touched[p[3]] {
				continue
			}
			for _, tip := range [2]int32{p[0], p[3]} {
				touched[tip] = true
				if a.start.Mate[tip] != graph.Free {
					touched[a.start.Mate[tip]] = true
				}
			}
			m.Add(graph.Edge{U: p[0], V: p[1]})
			m.Add(graph.Edge{U: p[2], V: p[3]})
		}
	}
	return a.weights.reweigh(m), nil
}

func (c *weightClass) finish(ctx context.Context) ([]unweighted.Path, error) {
	if c.paths == nil {
		return c.solveOffline(ctx)
	}
	return c.paths.Finish(), nil
}

// branches returns the paper's M₁ and M₂.
func (a *AugPaths) branches(ctx context.Context) (excess, three graph.Matching, err error) {
	excess = a.start.Clone()
	for e := range a.excess.unwind(graph.Matching{}).Edges() {
		excess.Add(e)
	}
	three, err = a.threeAugmented(ctx)
	return a.weights.reweigh(excess), three, err
}

// The names of the two branches.
const (
	excessBranch = "excess"
	threeBranch  = "three-augmentations"
)

// Finish returns the better of the branches "excess" and "three-augmentations".
// Its bound holds for the edges fed together with those of the start.
func (a *AugPaths) Finish(ctx context.Context) (Result, error) {
	excess, three, err := a.branches(ctx)
	result := Result{Stored: a.held() + a.start.Size()}
	result.Offer(excessBranch, excess)
	result.Offer(threeBranch, three)
	price := a.weights.reweigh(a.start.Clone()).Weight
	for v, extra := range a.excess.prices() {
		price[v] += extra
	}
	result.OfferPrices(price)
	return result, err
}
