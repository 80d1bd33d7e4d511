package product

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestEveryProductIsWithinItsError(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for _, dims := range []int{1, 3, 64, 777} {
		vectors := make([][]float64, 40)
		for i := range vectors {
			for range dims {
				vectors[i] = append(vectors[i], math.Ldexp(r.Float64()-0.3, -10*r.IntN(1+i/2))/math.Sqrt(float64(dims)))
			}
		}
		dot := func(a, b int) (sum float64) {
			for axis, x := range vectors[a] {
				sum += x * vectors[b][axis]
			}
			return sum
		}
		pack := func(width int) Panels {
			return Pack(len(vectors), dims, width, func(i int, into []float64) { copy(into, vectors[i]) })
		}
		rows, columns := pack(Rows), pack(Columns)

		const stride = 3 * Columns
		for group := range len(vectors) / Rows {
			fast, plain := make([]float64, Rows*stride), make([]float64, Rows*stride)
			Tile(rows, group, columns, 0, 3, fast)
			for panel := range 3 {
				multiplyPlain(rows.group(group), columns.group(panel), plain[panel*Columns:], stride)
			}
			for i := range Rows {
				for v := range vectors {
					u := group*Rows + i
					allowed := Error(dims, math.Sqrt(dot(u, u)*dot(v, v)))
					require.InDelta(t, dot(u, v), fast[i*stride+v], allowed)
					require.InDelta(t, dot(u, v), plain[i*stride+v], allowed)
				}
			}
		}
	}
}

func BenchmarkTile(b *testing.B) {
	const dims, groups = 128, 24
	vector := func(_ int, into []float64) { into[0] = 1 }
	rows, columns := Pack(Rows, dims, Rows, vector), Pack(groups*Columns, dims, Columns, vector)
	tile := make([]float64, Rows*groups*Columns)
	for b.Loop() {
		Tile(rows, 0, columns, 0, groups, tile)
	}
	b.ReportMetric(float64(2*dims*len(tile)*b.N)/float64(b.Elapsed().Nanoseconds()), "GFLOPS")
}
