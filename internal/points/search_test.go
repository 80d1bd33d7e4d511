package points

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/augmatch/internal/families/graphtest"
)

func randomSet(r *rand.Rand, form Form) (*Set, []float64) {
	s := &Set{Form: form, Dims: 1 + r.IntN(4)}
	if form == Arc {
		s.Dims = 3
	}
	scale, grid := math.Ldexp(1, 20*r.IntN(3)-20), float64(int(1)<<(10*r.IntN(3)))
	for range 300 {
		point := make([]float64, s.Dims)
		for axis := range point {
			point[axis] = (math.Floor(r.NormFloat64()*grid) + 0.5) / grid * scale
		}
		if form == Arc {
			point, _ = normalized(point)
		}
		s.Coords = append(s.Coords, point...)
	}
	order := make([]int32, s.Len())
	for v := range order {
		order[v] = int32(v)
	}
	s.arrange(order, Range{0, int32(s.Len())})
	s.renumber(order)

	// Prices that fall with the distance from one point are steep, and make many sums tie.
	price, noise := make([]float64, s.Len()), float64(r.IntN(2))
	for v := range price {
		price[v] = -s.Weight(0, int32(v)) * (1 + noise*r.Float64())
		if r.IntN(10) == 0 {
			price[v] = math.Inf(1)
		}
	}
	return s, price
}

func TestATreeFindsEveryPointBelowTheLimit(t *testing.T) {
	all, visited := 0, 0
	for seed := range 200 {
		r := graphtest.Rand(seed)
		s, price := randomSet(r, Form(seed%int(Dot)))
		tree := NewTree(s, Range{0, int32(s.Len())}, price)
		for u := range int32(20) {
			sums := make([]float64, s.Len())
			for v := range sums {
				sums[v] = s.Weight(u, int32(v)) + price[v]
			}
			limit := math.Nextafter(slices.Sorted(slices.Values(sums))[r.IntN(20)], math.Inf(1))

			seen := map[int32]bool{}
			tree.Search(&Probe{From: s.At(u), Limit: limit, Cutoff: math.Inf(1), Seed: r.Uint64(), Visit: func(v int32, _ float64) float64 {
				seen[v] = true
				return limit
			}})
			for v, sum := range sums {
				require.True(t, seen[int32(v)] || sum >= limit, "seed %d: %d from %d", seed, v, u)
			}
			all, visited = all+len(sums), visited+len(seen)
		}
	}
	require.Less(t, visited, all/2)
}

func TestEstimatesBracketEveryWeight(t *testing.T) {
	for seed := range 60 {
		r := graphtest.Rand(seed)
		s, _ := randomSet(r, []Form{Euclidean, Squared, HalfSquared, Arc, Dot}[seed%5])
		s.Groups = []Group{{Range{0, 100}, Range{0, 100}}, {Range{100, 300}, Range{100, 300}}}
		products, sign, cells := NewProducts(s), float64(seed%2*2-1), 0

		require.NoError(t, products.Each(t.Context(), s.Rows(), func(int32) bool { return true }, sign, func(e Estimates) {
			for i, cell := range e.Cells {
				v, estimate := e.First+int32(i), e.Scale*cell+e.Own
				if products.Terms() != nil {
					estimate += products.Terms()[v]
				}
				if sign*estimate+e.Slack < sign*s.Weight(e.U, v) {
					require.Fail(t, "an estimate falls short", "seed %d: %d and %d", seed, e.U, v)
				}
				cells++
			}
		}))
		require.EqualValues(t, s.Pairs(), cells)
	}
}
