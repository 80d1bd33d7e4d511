// Package assign solves the problems that the layered rounds do not cover: matchings with
// capacities, and the objectives that count pairs first.
//
// Solve finds the optimum of a core in memory, exactly, whatever the weights' sizes. A scan then
// measures every edge against its dual, and offers those that could improve it. Weights are
// gains throughout: for least cost, the caller changes their signs.
package assign

import (
	"cmp"
	"context"
	"math"
	"slices"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/kernel/exactsum"
	"example.com/augmatch/internal/solver/core"
	"example.com/augmatch/internal/solver/dual"
	"example.com/augmatch/internal/solver/scan"
)

// Problem is what is to be solved, apart from the edges.
type Problem struct {
	Capacity []int32 // by vertex; all ones unless the graph is two-sided
	Lefts    int     // in a two-sided graph, the ids below this are one side; otherwise 0
	Largest  bool    // the most pairs come first, and weights may have any sign
	Epsilon  float64 // the share of the optimum that may be missed
	Strict   bool    // Solve uses neither Epsilon nor the tolerance for fractions
	Computed bool    // the source computes its edges, so scans are pruned
	AllWhole bool    // it is known that no weight has a fraction

	Minimum    []int32 // by vertex; if not nil, weights may have any sign, and Epsilon must be 0
	Resolution float64 // if not 0, no larger gap passes for rounding
}

// Solution is a matching and a dual.
type Solution struct {
	Pairs []graph.Edge // sorted by their ends
	Dual  dual.Stack
	Reach float64 // a scan offers no edge that is covered with more than this to spare

	Near    [][2]int32 // only in a guess: see scan.Query
	Outside []float64  // only of the first core: see Problem.Outside
}

// tolerance is the share of the fractional weights that may be lost to rounding: half of what verify allows.
const tolerance = 5e-13

// Total returns the weight of some pairs.
func Total(pairs []graph.Edge) (total exactsum.Sum) {
	for _, e := range pairs {
		total.Add(e.W)
	}
	return total
}

// Gap returns by how much a matching with as many pairs, or without Largest any matching, could
// outweigh s. The excess is that of all edges over s's dual.
func (p Problem) Gap(s Solution, excess exactsum.Sum) float64 {
	gap := excess.Clone()
	s.Dual.AddBound(&gap, p.Capacity, len(s.Pairs))
	p.addMinimums(&gap, s.Dual.Layers)
	gap.AddSum(Total(s.Pairs), -1)
	return gap.Above()
}

// IsOptimal reports whether a gap is mere rounding. Only pairs with fractions are allowed any, so
// that one huge weight does not excuse a wrong choice among the others.
func (p Problem) IsOptimal(pairs []graph.Edge, gap float64) bool { return gap <= p.rounding(pairs) }

func (p Problem) rounding(pairs []graph.Edge) float64 {
	return min(tolerance*fractionsOf(pairs), cmp.Or(p.Resolution, math.Inf(1)))
}

func fractionsOf(pairs []graph.Edge) (fractions float64) {
	for _, e := range pairs {
		if e.W != math.Trunc(e.W) {
			fractions += math.Abs(e.W)
		}
	}
	return fractions
}

// IsNearlyOptimal reports whether what a scan found against s could all be due to rounding.
func (p Problem) IsNearlyOptimal(s Solution, found scan.Result) bool {
	const manyRoundings = 1 << 24
	return found.Augmenting == 0 && p.IsOptimal(s.Pairs, p.Gap(s, scan.SumOf(found.Excess))/manyRoundings)
}

func areAsGood(a, b []graph.Edge) bool {
	difference := Total(a)
	difference.AddSum(Total(b), -1)
	return len(a) == len(b) && difference.Value() == 0
}

func sorted(pairs []graph.Edge) []graph.Edge {
	n := 0
	for _, e := range pairs {
		n = max(n, int(e.V)+1)
	}
	return core.Union(n, pairs)
}

// Solve returns the optimum among distinct edges, none of which may touch a vertex without
// capacity. It starts from an earlier solution, which may be empty.
//
// Only weights close to the limits of a float can keep it from the optimum; Gap then shows that.
func (p Problem) Solve(ctx context.Context, edges []graph.Edge, earlier Solution) (Solution, error) {
	if p.Strict {
		p.Epsilon = 0
	}
	solve := p.solve
	if p.silentSide() >= 0 && p.Minimum == nil && len(edges) > 0 {
		solve = p.solveCompactly
	}
	s, err := solve(ctx, edges, earlier)
	if err != nil {
		return Solution{}, err
	}

	if p.FallsShort(s.Pairs) {
		s.Pairs = sorted(s.Pairs)
		return s, nil
	}
	if p.Largest && !p.isTwoSided() && p.Computed && 2*len(s.Pairs)+1 >= scan.Sum(p.Capacity) {
		s.Dual.Size = dual.Certificate{Price: slices.Repeat([]float64{0.5}, len(p.Capacity))} // which needs no scan
	}
	s.Pairs = sorted(s.Pairs)
	if p.Epsilon == 0 && areAsGood(earlier.Pairs, s.Pairs) && !p.FallsShort(earlier.Pairs) {
		s.Pairs = earlier.Pairs // so that pairs change only where that gains something
	}
	if p.Epsilon == 0 || p.Computed { // within ε, the next scan is most often the last
		s.Reach = reach(s, edges)
	}
	return s, nil
}

func (p Problem) solve(ctx context.Context, edges []graph.Edge, earlier Solution) (Solution, error) {
	if p.Minimum != nil {
		return p.solveWithMinimums(ctx, edges, earlier)
	}
	if p.Largest {
		return p.solveLargest(ctx, edges, earlier)
	}
	found, err := p.heaviest(ctx, edges)
	if err != nil {
		return Solution{}, err
	}
	return p.refine(ctx, edges, found.solution(edges))
}
