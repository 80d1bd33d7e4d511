package exactsum

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
)

func wide(x float64) *big.Float { return new(big.Float).SetPrec(2400).SetFloat64(x) }

func TestSumsEqualThoseOfBigFloats(t *testing.T) {
	for seed := range uint64(2000) {
		r := rand.New(rand.NewPCG(seed, 0))
		terms := []float64{5e-324, 0.1, 1, 1e18, 1e30, math.Ldexp(r.Float64(), r.IntN(1900)-1000)}
		var sum Sum
		want := wide(0)
		for range r.IntN(20) {
			x, count := terms[r.IntN(len(terms))], r.IntN(7)-3
			sum.AddTimes(x, count)
			want.Add(want, wide(0).Mul(wide(x), wide(float64(count))))
		}

		got := wide(0)
		for _, part := range sum.Parts() {
			got.Add(got, wide(part))
		}
		require.Zero(t, got.Cmp(want), "seed %d", seed)
		require.Equal(t, want.Sign(), wide(sum.Value()).Sign(), "seed %d", seed)
		require.GreaterOrEqual(t, wide(sum.Above()).Cmp(want), 0, "seed %d", seed)
		require.Negative(t, wide(math.Nextafter(sum.Above(), math.Inf(-1))).Cmp(want), "seed %d", seed)

		sum.AddSum(sum.Clone(), -1)
		require.Zero(t, sum.Value(), "seed %d", seed)
	}
}

func TestOverflowStays(t *testing.T) {
	var sum Sum
	for _, x := range []float64{1, 1e308, 1e308, -1e308, 3} {
		sum.Add(x)
	}
	require.True(t, math.IsInf(sum.Value(), 1))
}
