package region

import (
	"math/rand/v2"
	"slices"
	"testing"

	"example.com/augmatch/graph"
)

func BenchmarkDraw(b *testing.B) {
	const n = 5_000_000
	random := rand.New(rand.NewPCG(1, 2))
	mate, order := make([]int32, n), random.Perm(n)
	for i, v := range order {
		mate[v] = int32(order[i^1])
	}
	links := make([]Link, 2*n)
	for i := range links {
		links[i] = Link{random.Int32N(n), random.Int32N(n)}
	}
	load := slices.Repeat([]uint8{18}, n)

	for b.Loop() {
		d := NewDrawing(mate, load, 12)
		for part := range slices.Chunk(links, 12_000) {
			d.Join(part)
		}
		d.Finish()
	}
}

func BenchmarkSoften(b *testing.B) {
	const n, shift = 5_000_000, 6
	random := rand.New(rand.NewPCG(1, 2))
	edges := make([]graph.Edge, 10*n>>shift)
	for i := range edges {
		edges[i] = graph.Edge{U: random.Int32N(n>>shift) << shift, V: random.Int32N(n), W: random.Float64()}
	}
	cut := NewAdjacency(n, shift, edges).Slices(1 << 14)
	scale := ScaleFor(n)
	price := scale.Coarsen(slices.Repeat([]float64{0.4}, n))

	var s Scanner
	for b.Loop() {
		for _, a := range cut {
			s.Soften(a, price, nil, scale, 3)
		}
	}
	b.ReportMetric(float64(b.Elapsed())/float64(b.N*len(edges)), "ns/edge")
}
