package results

import (
	"io"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/families/graphtest"
	"example.com/augmatch/internal/format/input"
	"example.com/augmatch/internal/solver/dual"
	"example.com/augmatch/internal/store/names"
)

func BenchmarkWrite(b *testing.B) {
	const n = 5_000_000
	r := graphtest.Rand(1)
	d, m, c := &names.Dictionary{}, graph.NewMatching(n), dual.Certificate{Price: make([]float64, n)}
	order := r.Perm(n)
	for v := range n {
		d.Add(names.Left, int32(v))
		m.AddIfFree(graph.Edge{U: int32(order[v]), V: int32(order[v^1]), W: float64(r.IntN(1e6))})
		c.Price[v] = float64(r.IntN(1e8)) / 100
	}

	b.Run("pairs", func(b *testing.B) {
		for b.Loop() {
			require.NoError(b, WritePairs(io.Discard, TSV, d, Pairs{Matching: m}, input.Carried{}))
		}
	})
	b.Run("certificate", func(b *testing.B) {
		for b.Loop() {
			require.NoError(b, WriteCertificate(io.Discard, d, c, false))
		}
	})
}
