package core

import (
	"cmp"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/graphtest"
)

func TestLocalizeKeepsEveryEdgeAndOrdersThePieces(t *testing.T) {
	for seed := range 30 {
		r := graphtest.Rand(seed)
		edges := make([]graph.Edge, r.IntN(40*pieceSize))
		for i := range edges {
			edges[i] = graph.Edge{U: r.Int32N(20), V: int32(i)}
		}
		moved := slices.Clone(edges)

		Localize(moved)

		for at := pieceSize; at+pieceSize <= len(moved); at += pieceSize {
			require.LessOrEqual(t, moved[at-pieceSize].U, moved[at].U)
		}
		slices.SortFunc(moved, func(a, b graph.Edge) int { return cmp.Compare(a.V, b.V) })
		require.Equal(t, edges, moved)
	}
}
