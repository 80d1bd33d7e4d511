package region

import (
	"math"
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/sys/cpu"

	"example.com/augmatch/internal/families/graphtest"
	"example.com/augmatch/internal/solver/dual"
)

func TestVectorsWeighAsThePlainLoopDoes(t *testing.T) {
	if !cpu.X86.HasAVX2 {
		t.Skip("the processor lacks AVX2")
	}
	compared := 0
	for seed := range 200 {
		r := graphtest.Rand(seed)
		n := 2 + r.IntN(300)
		edges := graphtest.Random(r, n, r.IntN(n*(1+seed%20)), graphtest.Weights(r))
		for i := range edges {
			edges[i].W = max(math.SmallestNonzeroFloat64, edges[i].W*[]float64{1, 1, 1e-310, 1e280}[seed%4])
		}
		g := newWhole(n, edges)
		scale := ScaleFor(dual.Certificate{Price: g.start.Price}.Bound())
		for v := range g.start.Price {
			g.start.Price[v] *= 2 * r.Float64()
		}
		price := scale.Coarsen(g.start.Price)
		w := weighing{g.Adjacency, price, lookUp(nil, price, g.Vertices), scale, 0.2 * r.Float64()}

		got := make([]weighed, len(g.Vertices))
		for place, v := range got[:w.weighFirst(got)] {
			require.Equal(t, w.weigh(place), v, "seed %d, place %d", seed, place)
			compared++
		}
	}
	require.Greater(t, compared, 20_000)
}
