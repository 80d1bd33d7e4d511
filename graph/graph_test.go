package graph

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestAddRemovesTheEdgesAtBothEnds(t *testing.T) {
	m := NewMatching(4)
	m.Add(Edge{0, 1, 2})
	m.Add(Edge{3, 2, 3})
	require.False(t, m.AddIfFree(Edge{1, 2, 7}))
	m.Add(Edge{2, 1, 7})
	require.Equal(t, []Edge{{1, 2, 7}}, slices.Collect(m.Edges()))
	require.Equal(t, []float64{0, 7, 7, 0}, m.Weight)
}

func TestAdjacencyListsBothDirectionsInOrder(t *testing.T) {
	a := NewAdjacency(4, []Edge{{2, 0, 5}, {1, 2, 6}})
	require.Equal(t, []Arc{{0, 5}, {1, 6}}, a.Arcs(2))
	require.Equal(t, []Arc{{2, 5}}, a.Arcs(0))
	require.Empty(t, a.Arcs(3))
}

func TestSumKeepsSmallTermsAndReportsOverflow(t *testing.T) {
	var s Sum
	for _, x := range []float64{1, 1e100, 1, -1e100} {
		s.Add(x)
	}
	require.Equal(t, 2.0, s.Value())
	for range 3 {
		s.Add(math.MaxFloat64)
	}
	require.True(t, math.IsInf(s.Value(), 1))
}
