package assign

import (
	"context"
	"math"
	"slices"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/kernel/exactsum"
	"example.com/augmatch/internal/solver/dual"
)

// This file wins back the digits that a kernel rounded away, by iterative refinement (Gleixner,
// Steffy and Wolter, "Iterative Refinement for Linear Programming", 2016).
//
// Say a dual leaves a gap g. A better matching must then fill every vertex and set whose value is
// above g, as this one does. So all of each value but a margin above g is set aside as a layer, and
// taken off the weights. What is left are weights of about the size of g, on the few edges still in
// doubt. Their heaviest matching is the optimum, and their dual completes the stack.

// mostLayers is more than the whole range of a float needs.
const mostLayers = 100

// refine adds layers until s is optimal, or within ε, or the margin no longer shrinks.
func (p Problem) refine(ctx context.Context, edges []graph.Edge, s Solution) (Solution, error) {
	lastMargin := math.MaxFloat64 / 32 // leaves room for sums
	for len(s.Dual.Layers) < mostLayers {
		gap := p.Gap(s, p.excess(s.Dual.Layers, edges))
		if !(gap < lastMargin) || p.isCloseEnough(s, gap) {
			break
		}
		margin := marginFor(s.Dual.Layers[len(s.Dual.Layers)-1].Certificate, gap)
		if margin >= lastMargin {
			break
		}

		finer, err := p.addLayer(ctx, edges, s, margin)
		if err != nil || p.Largest && len(finer.Pairs) < len(s.Pairs) {
			return s, err
		}
		s, lastMargin = finer, margin
	}
	return s, ctx.Err()
}

func (p Problem) isCloseEnough(s Solution, gap float64) bool {
	if p.Strict {
		return gap <= 0
	}
	expected := gap
	if p.Computed {
		expected *= 16 // where edges tie, a scan finds the worst of the rounding at every vertex
	}
	return p.IsOptimal(s.Pairs, expected) || p.Epsilon > 0 && gap/math.Abs(Total(s.Pairs).Value()) <= 0.75*p.Epsilon
}

func (p Problem) addLayer(ctx context.Context, edges []graph.Edge, s Solution, margin float64) (Solution, error) {
	layers := slices.Clone(s.Dual.Layers)
	last := &layers[len(layers)-1]
	last.Price, last.Value = setAside(last.Price, margin), setAside(last.Value, margin)

	// With this much more for each pair, no smaller matching is within the gap either.
	bonus := 0.0
	if p.Largest {
		bonus = margin
	}
	cover := dual.NewStackCover(append(slices.Clone(layers), dual.Layer{Certificate: p.noPrices(), Bonus: bonus}))

	// No price that is left lies below two margins, so a reward of four is enough for any minimum.
	reward := 0.0
	if p.Minimum != nil {
		reward = 4 * margin
	}

	var doubtful, rest []graph.Edge
	var scratch exactsum.Sum
	for i, e := range edges {
		if i%(1<<16) == 0 && ctx.Err() != nil {
			return s, ctx.Err()
		}
		w := cover.Excess(e, &scratch)
		if !(w > -2*reward) {
			continue
		}
		if p.isTwoSided() {
			w = min(w, 8*margin) // a pair that is worth more than its ends' prices stays so
		}
		doubtful = append(doubtful, e)
		rest = append(rest, graph.Edge{U: e.U, V: e.V, W: w})
	}

	p.Epsilon = p.layerEpsilon(s, margin)
	found, err := p.heaviestRewarding(ctx, rest, reward)
	found.layer.Bonus = bonus
	return Solution{Pairs: found.pairs(doubtful), Dual: dual.Stack{Layers: append(layers, found.layer), Size: s.Dual.Size}}, err
}

// layerEpsilon is the share of its weight that the next layer may miss. No pair weighs more than a few margins there.
func (p Problem) layerEpsilon(s Solution, margin float64) float64 {
	if p.Strict || p.Minimum != nil {
		return 0
	}
	return min(0x1p-20, p.rounding(s.Pairs)/64/(8*margin*float64(len(s.Pairs)+1)))
}

func (p Problem) noPrices() dual.Certificate {
	return dual.Certificate{Price: make([]float64, len(p.Capacity))}
}

// marginFor returns a power of two above twice the gap, whose multiples up to c's largest cover are exact.
func marginFor(c dual.Certificate, gap float64) float64 {
	_, exponent := math.Frexp(max(2*gap, max(slices.Max(c.Flatten()), -slices.Min(c.Price))*0x1p-48))
	return math.Ldexp(1, exponent)
}

// setAside returns the multiples of the margin that leave each value between one and two margins in size.
func setAside(values []float64, margin float64) []float64 {
	aside := make([]float64, len(values))
	for i, value := range values {
		aside[i] = math.Copysign(max(0, math.Floor(math.Abs(value)/margin)-1)*margin, value) + 0
	}
	return aside
}
