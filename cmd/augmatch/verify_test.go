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

	"example.com/augmatch/internal/graphtest"
)

func pick[T string | []string](r *rand.Rand, choices ...T) T { return choices[r.IntN(len(choices))] }

// awkwardTable returns a few rows with repeats, loops, odd names and weights of any size and sign.
func awkwardTable(r *rand.Rand) string {
	names := []string{"1", "2", "3", "007", "source", "=1+1", "-4", `"x, y"`, "é", "'q", "a b", `"t	u"`}
	weight := graphtest.Weights(r)
	scale := []float64{1, 1, 1e6, 1e-310}[r.IntN(4)]

	rows := "from,to,weight\n"
	for range 1 + r.IntN(25) {
		w := weight() * scale
		switch r.IntN(12) {
		case 0:
			w = -w
		case 1:
			w = math.Round(w)
		}
		rows += fmt.Sprintf("%s,%s,%v\n", pick(r, names...), pick(r, names...), w)
	}
	return rows
}

// randomFlags returns flags that define a problem, and others that only solve takes.
func randomFlags(r *rand.Rand) (problem, solving []string) {
	problem = slices.Concat(
		pick(r, nil, []string{"--bipartite"}),
		pick(r, nil, nil, nil, []string{"--abs"}),
		pick(r, nil, nil, []string{"--duplicates", pick(r, "min", "max", "sum")}),
		[]string{"--epsilon", pick(r, "0", "0", "1e-14", "0.01", "0.1")},
	)
	solving = pick(r, nil, nil, []string{"--method", pick(r, "exact", "multi-pass")}, []string{"--start", "empty"})
	return problem, solving
}

func TestVerifyAcceptsWhatSolveCallsProven(t *testing.T) {
	const trials = 400
	proven := 0
	for seed := range trials {
		r, dir := graphtest.Rand(seed), t.TempDir()
		table, graph := awkwardTable(r), filepath.Join(dir, "g.csv")
		require.NoError(t, os.WriteFile(graph, []byte(table), 0o600))
		pairs := filepath.Join(dir, "pairs"+pick(r, ".tsv", ".csv", ".jsonl", ".parquet")+pick(r, "", "", "", ".gz", ".zst"))
		problem, solving := randomFlags(r)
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
