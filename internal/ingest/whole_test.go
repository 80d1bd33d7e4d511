package ingest

import (
	"os"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/families/graphtest"
	"example.com/augmatch/internal/kernel/mix"
	"example.com/augmatch/internal/store/workdir"
)

func weightsByPair(edges []graph.Edge) map[uint64]float64 {
	weights := map[uint64]float64{}
	for _, e := range edges {
		weights[mix.Pack(e.U, e.V)] += e.W
	}
	return weights
}

func TestReadWholeReturnsEachEdgeOnceInOneOrder(t *testing.T) {
	const n = 1000
	for seed := range 30 {
		r := graphtest.Rand(seed)
		store := workdir.Store{Dir: workdir.Dir(t.TempDir())}
		g := Graph{Vertices: n, Blocks: 1 + r.IntN(8)}
		var want []graph.Edge
		for block := range g.Blocks {
			edges := graphtest.Random(r, n, r.IntN(3)*r.IntN(2000), r.Float64)
			for i, e := range edges {
				edges[i].U, edges[i].V = min(e.U, e.V), max(e.U, e.V)
			}
			require.NoError(t, writeBlock(t.Context(), store, block, edges))
			want = append(want, edges...)
		}
		g.Edges = int64(len(want))

		alone, err := g.ReadWhole(t.Context(), store, 1)
		require.NoError(t, err)
		require.Len(t, alone, len(want))
		require.Equal(t, weightsByPair(want), weightsByPair(alone))

		together, err := g.ReadWhole(t.Context(), store, 3)
		require.NoError(t, err)
		require.True(t, slices.Equal(alone, together))
	}
}

func TestReadWholeRefusesABlockThatWasCut(t *testing.T) {
	store := workdir.Store{Dir: workdir.Dir(t.TempDir())}
	require.NoError(t, writeBlock(t.Context(), store, 0, []graph.Edge{{U: 0, V: 1, W: 1}, {U: 1, V: 2, W: 1}}))
	path := store.Dir.Path(blockName(0))
	data, err := os.ReadFile(path)
	require.NoError(t, err)
	require.NoError(t, os.WriteFile(path, data[:len(data)-16], 0o600))

	_, err = Graph{Vertices: 3, Edges: 2, Blocks: 1}.ReadWhole(t.Context(), store, 1)
	require.ErrorContains(t, err, blockName(0))
}

func TestABlockOfEitherVersionTellsItsEdgesByItsSize(t *testing.T) {
	for _, header := range []int64{32, 40} {
		for edges := range 5 {
			require.Equal(t, edges, edgesInBlock(header+16+8+16*int64(edges)))
		}
	}
}
