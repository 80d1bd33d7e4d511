package layered

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/augmatch/graph"
)

// The examples of the paper's introduction.

const a, b, c, d, e, f = 0, 1, 2, 3, 4, 5

func edge(u, v int32, w float64) graph.Edge { return graph.Edge{U: u, V: v, W: w} }

func matchingOf(n int, edges ...graph.Edge) graph.Matching {
	m := graph.NewMatching(n)
	for _, e := range edges {
		m.Add(e)
	}
	return m
}

func TestFirstFigure(t *testing.T) {
	edges := []graph.Edge{edge(c, d, 5), edge(a, c, 4), edge(b, c, 2), edge(d, e, 2), edge(d, f, 4)}
	m, sides := matchingOf(6, edges[0]), []Side{a: R, b: R, c: L, d: R, e: L, f: L}
	after, plan, copies := round(t, edges, m, sides, BlackBox{})
	require.Equal(t, []graph.Edge{edge(a, c, 4), edge(d, f, 4)}, slices.Collect(after.Edges()))
	require.Equal(t, Key{Unit: 2, A: []int32{0, 3, 0}, B: []int32{2, 2}}, plan.Key(0))

	// The path b–c–d–e augments without weights and loses with them. No key holds it whole.
	for index := range plan.Len() {
		steps := stepsOfKey(copies, index)
		require.False(t, steps[step{0, b, c}] && steps[step{1, d, e}])
	}
}

func TestNonSimpleWalkIsNeverApplied(t *testing.T) {
	edges := []graph.Edge{edge(a, b, 1), edge(c, d, 1), edge(e, f, 1), edge(b, c, 2), edge(b, d, 2), edge(d, e, 2)}
	m, key := matchingOf(6, edges[:3]...), Key{Unit: 1, A: []int32{1, 1, 1}, B: []int32{2, 2}}
	for colours := range 1 << 6 {
		sides := make([]Side, 6)
		for v := range sides {
			sides[v] = Side(colours >> v & 1)
		}
		// The walk a–b–c–d–b–a would need b on both sides.
		y := definition(edges, m, func(v int32) Side { return sides[v] }, key)
		require.False(t, y[step{0, b, c}] && y[step{1, d, b}])
		after, _, _ := round(t, edges, m, sides, BlackBox{})
		require.Contains(t, []float64{3, 4}, after.Total())
	}
	after, _, _ := round(t, edges, m, []Side{a: L, b: R, c: L, d: R, e: L, f: R}, BlackBox{})
	require.Equal(t, []graph.Edge{edge(b, c, 2), edge(d, e, 2)}, slices.Collect(after.Edges()))
}

var square = []graph.Edge{edge(0, 1, 3), edge(2, 3, 3), edge(1, 2, 4), edge(3, 0, 4)}

func TestFourCycleGainsThroughAWalkThatLapsIt(t *testing.T) {
	m := matchingOf(4, square[:2]...)
	after, plan, _ := round(t, square, m, []Side{L, R, L, R}, BlackBox{})
	require.Equal(t, [2]float64{6, 8}, [2]float64{m.Total(), after.Total()})
	require.GreaterOrEqual(t, len(plan.Key(0).B), 4, "one lap pays for a matched edge twice, and cannot gain")
}

func TestFourCycleToTheLetter(t *testing.T) {
	for layers, want := range map[int]float64{3: 6, 6: 8} {
		m := matchingOf(4, square[:2]...)
		for seed := range uint64(100) {
			m = paperRound(t, Paper{Grid: 1.0 / 64, Layers: layers}, square, m, seed, BlackBox{})
		}
		require.Equal(t, want, m.Total(), "%d layers", layers)
	}
}
