package verify

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/augmatch/internal/families/graphtest"
	"example.com/augmatch/internal/points"
)

func TestNoPointOfABoxGoesBelowItsLeastSum(t *testing.T) {
	tight := 0
	for seed := range 200 {
		r := graphtest.Rand(seed)
		set := &points.Set{Form: points.Form(seed % int(points.Dot)), Dims: 1 + r.IntN(3)}
		price := make([]float64, 20)
		for range len(price) * set.Dims {
			set.Coords = append(set.Coords, 0.01*r.Float64())
		}
		from := slices.Repeat([]float64{r.Float64() - 0.5}, set.Dims)
		for v := range price {
			price[v] = 1 - set.Form.Between(from, set.At(int32(v))) // every sum is 1
		}

		b := newBox(set, points.Range{Hi: int32(len(price))}, price)
		least := b.leastSum(set.Form, from, make([]float64, set.Dims))
		require.LessOrEqual(t, least, 1.0, "seed %d", seed)
		if least > 0.999 {
			tight++
		}
	}
	require.Greater(t, tight, 80)
}
