package driver

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestPairsAtAMarkForNotAllowedGetAWarning(t *testing.T) {
	for _, c := range []struct {
		objective   Objective
		usual, last float64
		want        string
	}{
		{MinCost, 5, 9999, "--values=9999=forbid"},
		{MostPairs, 5, -1, "--values=-1=forbid"},
		{MostPairs, 5, -999, "--values=-999=forbid"},
		{MinCost, 5000, 9999, ""},
		{MinCost, -5, 1, ""},
		{MostPairs, 0, -1, ""},
		{MinCost, 5, 9998, ""},
	} {
		edges := []Edge{{Source: "a", Target: "x", Weight: c.usual}, {Source: "b", Target: "y", Weight: c.last}}
		warnings := mustSolve(t, Edges(edges), Options{Objective: c.objective, Bipartite: true}).Summary.Warnings
		if c.want == "" {
			require.Empty(t, warnings, c)
		} else {
			require.Contains(t, strings.Join(warnings, "\n"), c.want)
		}
	}
}
