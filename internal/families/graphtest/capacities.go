package graphtest

import (
	"math/big"
	"math/rand/v2"
	"slices"

	"example.com/augmatch/graph"
)

// TwoSided returns at most m distinct edges between the ids below lefts and the next rights.
func TwoSided(r *rand.Rand, lefts, rights, m int, weight func() float64) []graph.Edge {
	var edges []graph.Edge
	for _, cell := range r.Perm(lefts * rights)[:min(m, lefts*rights)] {
		edges = append(edges, graph.Edge{U: int32(cell / rights), V: int32(lefts + cell%rights), W: weight()})
	}
	return edges
}

// Capacities draws them for n vertices: all ones, or a mix from zero up.
func Capacities(r *rand.Rand, n int) []int32 {
	capacity := slices.Repeat([]int32{1}, n)
	if r.IntN(3) > 0 {
		for v := range capacity {
			capacity[v] = []int32{0, 1, 1, 1, 2, 2, 3, 1000}[r.IntN(8)]
		}
	}
	return capacity
}

// Gains draws a distribution of weights of either sign, at times with huge costs among them.
func Gains(r *rand.Rand) func() float64 {
	weight, signs := Weights(r), [][]float64{{1}, {-1}, {-1, 0, 1}}[r.IntN(3)]
	huge := [][]float64{nil, nil, {-1e18}, {-1e30}, {-1e18, -1e30, -(1 << 63), 1e18}}[r.IntN(5)]
	return func() float64 {
		if len(huge) > 0 && r.IntN(3) == 0 {
			return huge[r.IntN(len(huge))]
		}
		return weight() * signs[r.IntN(len(signs))]
	}
}

// ExactTotal adds weights without rounding.
func ExactTotal(edges []graph.Edge) *big.Float {
	total := new(big.Float).SetPrec(2200)
	for _, e := range edges {
		total.Add(total, big.NewFloat(e.W))
	}
	return total
}

// BestWithin returns, by brute force, a heaviest choice of edges within the capacities. If largest
// is set, the most edges come first.
func BestWithin(capacity []int32, edges []graph.Edge, largest bool) (best []graph.Edge) {
	room, bestTotal := slices.Clone(capacity), ExactTotal(nil)
	var extend func(chosen, rest []graph.Edge)
	extend = func(chosen, rest []graph.Edge) {
		if !largest || len(chosen) >= len(best) {
			total := ExactTotal(chosen)
			if total.Cmp(bestTotal) > 0 || largest && len(chosen) > len(best) {
				best, bestTotal = slices.Clone(chosen), total
			}
		}
		for i, e := range rest {
			if room[e.U] == 0 || room[e.V] == 0 {
				continue
			}
			room[e.U]--
			room[e.V]--
			extend(append(chosen, e), rest[i+1:])
			room[e.U]++
			room[e.V]++
		}
	}
	extend(nil, edges)
	return best
}
