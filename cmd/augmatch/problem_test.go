package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestAssignmentsOnPrism(t *testing.T) {
	var table strings.Builder
	for cell := range 200 * 200 {
		u, v := 1+cell/200, 1+cell%200
		fmt.Fprintf(&table, "u%d v%d %d\n", u, v, u*v)
	}
	graph := filepath.Join(t.TempDir(), "table.txt")
	require.NoError(t, os.WriteFile(graph, []byte(table.String()), 0o600))

	for _, flags := range []string{"--objective min-cost", "--bipartite --capacity 2,3"} {
		requireSameAsDirect(t, graph, strings.Fields(flags), "--runner", "prism")
	}
}

func TestBadCapacitiesAndCutoffsAreBadUsage(t *testing.T) {
	for _, flags := range []string{"--capacity -1", "--capacity 1,2,3", "--capacity 1.5", "--capacity 2 --method greedy", "--cutoff nan"} {
		inProcess(t, "a b 1\n", append([]string{"solve", "-", "--bipartite"}, strings.Fields(flags)...)...).require(t, exitUsage)
	}
}

func TestNoOutputReplacesTheCapacities(t *testing.T) {
	seats := filepath.Join(t.TempDir(), "seats.tsv")
	require.NoError(t, os.WriteFile(seats, []byte("b 2\n"), 0o600))
	inProcess(t, "a b 1\n", "solve", "-", "--bipartite", "--capacities", seats, "--unmatched", seats).require(t, exitUsage)
}
