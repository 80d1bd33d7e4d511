package region

import (
	"math/rand/v2"
	"slices"
	"testing"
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
