package names

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"example.com/augmatch/internal/memory/hugepage"
)

func BenchmarkTokens(b *testing.B) {
	const distinct, batchSize = 1_000_000, 1 << 15
	hugepage.Enable()
	r := rand.New(rand.NewPCG(1, 2))
	batches := make([]List, 5*distinct/batchSize)
	for i := range batches {
		for range batchSize {
			batches[i].Add(fmt.Appendf(nil, "name-%031d", r.IntN(distinct)))
		}
	}

	var table Table
	var tokens []Token
	table.Reserve(distinct, 36*distinct)
	for b.Loop() {
		table.Reset()
		for _, batch := range batches {
			tokens = table.Tokens(tokens[:0], batch)
		}
	}
	b.ReportMetric(float64(b.Elapsed())/float64(b.N*len(batches)*batchSize), "ns/name")
}
