package families

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/solver/blossom"
	"example.com/augmatch/internal/solver/greedy"
)

func TestEveryFamilyIsSoundAndSeeded(t *testing.T) {
	for _, name := range Names {
		spec := Spec{name, 2500, 12000, 3}
		require.NoError(t, spec.Validate())
		edges := slices.Collect(spec.Rows())
		want := 12000.0
		if name == "mesh" {
			want = 3 * 2500
		}
		require.InEpsilon(t, want, len(edges), 0.06, name)
		for _, e := range edges {
			require.True(t, e.U != e.V && min(e.U, e.V) >= 0 && max(e.U, e.V) < 2500 && e.W >= 1, name)
		}
		require.Equal(t, edges, slices.Collect(spec.Rows()))
		spec.Seed++
		require.NotEqual(t, edges, slices.Collect(spec.Rows()))
	}
}

func TestTheGadgetsDefeatGreedy(t *testing.T) {
	for name, share := range map[string]float64{"paths": 0.5, "cycles": 34.0 / 38} {
		edges, m := slices.Collect(Spec{name, 400, 1000, 1}.Rows()), graph.NewMatching(400)
		greedy.Extend(m, edges)
		best, _, err := blossom.Solve(t.Context(), 400, edges, blossom.Start{})
		require.NoError(t, err)
		require.InDelta(t, share, m.Total()/best.Total(), 0.002, name)
	}
}

func TestShuffleIsAPermutation(t *testing.T) {
	for _, size := range []int64{1, 2, 7, 64, 1000} {
		p, seen := Spec{}.shuffle(forOrder, size), make([]bool, size)
		for i := range size {
			seen[p.at(i)] = true
		}
		require.NotContains(t, seen, false)
	}
}

func TestEveryShapeIsSound(t *testing.T) {
	for _, name := range Shapes {
		for _, spec := range []Spec{{name, 2744, 12000, 3}, {name, 4, 0, 1}, {name, 7, 100, 2}} {
			require.NoError(t, spec.Validate())
			edges := slices.Collect(spec.Rows())
			require.GreaterOrEqual(t, int64(len(edges)), spec.Vertices/100*100, name)
			for _, e := range edges {
				require.True(t, e.U != e.V && min(e.U, e.V) >= 0 && int64(max(e.U, e.V)) < spec.Vertices && e.W >= 1, name)
			}
		}
	}
}
