package main

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/augmatch/internal/families/graphtest"
)

func pick[T string | []string](r *rand.Rand, choices ...T) T { return choices[r.IntN(len(choices))] }

// awkwardTable returns a few rows with repeats, loops, odd names and weights of any size and sign.
func awkwardTable(r *rand.Rand, forbidding float64) string {
	names := []string{"1", "2", "3", "007", "source", "=1+1", "-4", `"x, y"`, "é", "'q", "a b", `"t	u"`}
	weight := graphtest.Weights(r)
	scale := []float64{1, 1, 1, 1, 1e12, 1e17, 1e-310, 5e-324}[r.IntN(8)]

	rows := "from,to,weight\n"
	for range 1 + r.IntN(25) {
		w := weight() * scale
		switch r.IntN(12) {
		case 0:
			w = -w
		case 1:
			w = math.Round(w)
		case 2:
			w = []float64{w, 1e18, 1e30, forbidding}[r.IntN(4)]
		}
		rows += fmt.Sprintf("%s,%s,%v\n", pick(r, names...), pick(r, names...), w)
	}
	return rows
}

// randomFlags returns flags that define a problem, and others that only solve takes.
func randomFlags(r *rand.Rand) (problem, solving []string) {
	problem = slices.Concat(
		pick(r, nil, nil, nil, []string{"--abs"}),
		pick(r, nil, nil, []string{"--duplicates", pick(r, "min", "max", "sum")}),
		pick(r, nil, nil, nil, []string{"--cutoff", pick(r, "-1", "0.5", "2", "15")}),
	)
	epsilon := []string{"--epsilon", pick(r, "0", "0", "1e-14", "0.01", "0.1")}
	objective := []string{"--objective", pick(r, "min-cost", "most-pairs")}
	sides := pick(r, nil, []string{"--bipartite"})

	switch r.IntN(4) {
	case 0:
		return slices.Concat(problem, sides, objective), nil
	case 1:
		return slices.Concat(problem, []string{"--bipartite", "--capacity", pick(r, "2", "1,3", "2,1000", "0,1")}, pick(r, epsilon, objective)), nil
	}
	solving = pick(r, nil, nil, []string{"--method", pick(r, "exact", "multi-pass")}, []string{"--start", "empty"})
	return slices.Concat(problem, sides, epsilon), solving
}

func TestVerifyAcceptsWhatSolveCallsProven(t *testing.T) {
	const trials = 600
	proven := 0
	for seed := range trials {
		r, dir := graphtest.Rand(seed), t.TempDir()
		problem, solving := randomFlags(r)
		forbidding := math.Inf(-1)
		if slices.Contains(problem, "min-cost") {
			forbidding = math.Inf(1)
		} else if slices.Contains(problem, "--abs") {
			forbidding = 0
		}
		table, graph := awkwardTable(r, forbidding), filepath.Join(dir, "g.csv")
		require.NoError(t, os.WriteFile(graph, []byte(table), 0o600))
		pairs := filepath.Join(dir, "pairs"+pick(r, ".tsv", ".csv", ".jsonl", ".parquet")+pick(r, "", "", "", ".gz", ".zst"))
		problem = append(problem, graph, "--certificate", filepath.Join(dir, "proof"+pick(r, ".tsv", ".tsv.gz")))

		solved := inProcess(t, "", slices.Concat([]string{"solve", "--output", pairs}, problem, solving)...)
		about := fmt.Sprintf("seed %d: %s\n%s", seed, strings.Join(slices.Concat(problem, solving), " "), table)
		require.NotEqual(t, 1, solved.status, "%s%s", about, solved.stderr)
		if solved.status != 0 {
			continue
		}

		proven++
		verified := inProcess(t, "", append([]string{"verify", "--matching", pairs}, problem...)...)
		require.Zero(t, verified.status, "%s%s%s", about, solved.stderr, verified.stderr)
	}
	require.Greater(t, proven, trials/2)
}

func TestAGapInDenormalsIsNoProof(t *testing.T) {
	inProcess(t, "a,b,2.5e-323\na,c,5e-324\n", "solve", "-", "--epsilon", "0").require(t, 3)
}
