package greedy

import (
	"cmp"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/families/graphtest"
)

func plainGreedy(n int, edges []graph.Edge) graph.Matching {
	m := graph.NewMatching(n)
	for _, e := range slices.SortedStableFunc(slices.Values(edges), func(a, b graph.Edge) int { return cmp.Compare(b.W, a.W) }) {
		m.AddIfFree(e)
	}
	return m
}

func TestExtendEqualsASortAndASweep(t *testing.T) {
	for seed := range 60 {
		r := graphtest.Rand(seed)
		n := []int{3, 40, 15000}[seed%3]
		edges := graphtest.Random(r, n, r.IntN(6*n), graphtest.Weights(r))
		m := graph.NewMatching(n)
		Extend(m, edges)
		require.Equal(t, plainGreedy(n, edges), m, "seed %d", seed)
	}
}

func TestSortIsStableOnAnySpreadOfWeights(t *testing.T) {
	r := graphtest.Rand(1)
	var s sorter
	for name, weight := range map[string]func() float64{
		"even":     func() float64 { return 1 - r.Float64() },
		"tied":     func() float64 { return float64(1 + r.IntN(5)) },
		"wide":     func() float64 { return math.Exp(100 * r.NormFloat64() / 2) },
		"clumped":  func() float64 { return []float64{1e-300, 1, 1e300}[r.IntN(3)] * (1 + 1e-13*r.Float64()) },
		"denormal": func() float64 { return float64(1+r.IntN(1000)) * math.SmallestNonzeroFloat64 },
	} {
		edges := make([]graph.Edge, 30_000)
		for i := range edges {
			edges[i] = graph.Edge{U: int32(i), W: weight()}
		}
		want := slices.SortedStableFunc(slices.Values(edges), func(a, b graph.Edge) int { return cmp.Compare(b.W, a.W) })
		got := slices.Concat(s.sort(slices.Collect(slices.Chunk(edges, 7000)))...)
		require.True(t, slices.Equal(want, got), name)
	}
}

func TestStreamIsGreedyWithinASmallBudget(t *testing.T) {
	for seed := range 50 {
		r := graphtest.Rand(seed)
		edges := graphtest.Random(r, 80, 2000, func() float64 { return 1 - r.Float64() })
		m, passes, err := Stream(80, 20, 1, func(visit func([]graph.Edge)) error {
			visit(edges)
			return nil
		})
		require.NoError(t, err)
		require.Equal(t, plainGreedy(80, edges), m)
		require.Greater(t, passes, 1)
	}
}

func TestASampleDoesNotDependOnOrderOrShards(t *testing.T) {
	const n = 80
	for seed := range 50 {
		r := graphtest.Rand(seed)
		edges := graphtest.Random(r, n, 1500, graphtest.Weights(r))
		mate := graphtest.RandomMatching(r, n, edges[:20]).Mate
		open := slices.DeleteFunc(slices.Clone(edges), func(e graph.Edge) bool { return mate[e.U] != graph.Free || mate[e.V] != graph.Free })
		size := 1 + r.IntN(2*len(open))

		whole, merged := NewSample(mate, size, 1), NewSample(mate, size, 1)
		whole.Add(edges)
		r.Shuffle(len(edges), func(i, j int) { edges[i], edges[j] = edges[j], edges[i] })
		for part := range slices.Chunk(edges, 400) {
			shard := NewSample(mate, size, 1)
			shard.Add(part)
			drawn, _ := shard.Edges()
			merged.Add(drawn)
		}

		want, all := whole.Edges()
		got, _ := merged.Edges()
		require.Equal(t, want, got)
		require.Subset(t, open, want)
		require.Len(t, want, min(size, len(open)))
		require.Equal(t, len(open) < size, all)
	}
}
