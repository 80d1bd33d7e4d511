package driver

import (
	"context"
	"fmt"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/augmatch/internal/families"
	"example.com/augmatch/internal/families/graphtest"
)

func ran(r *Result, stage string) bool {
	return slices.ContainsFunc(r.Summary.Stages, func(s Stage) bool { return s.Name == stage })
}

func TestRegionsProveEveryFamilyWithoutTheWholeCore(t *testing.T) {
	for _, name := range families.Names {
		for _, size := range [][2]int64{{8000, 40000}, {2500, 90000}} {
			edges := family(name, size[0], size[1])
			result := mustSolve(t, Edges(edges), Options{Epsilon: 0.02, Regions: 4})
			requireVerified(t, edges, result)
			require.True(t, result.Summary.Certified, name)
			require.False(t, ran(result, "Core"), name)
			require.Less(t, result.Summary.StoredEdges, result.Summary.Edges, name)
			require.Positive(t, result.Summary.Counters["augmentations_found"], name)
		}
	}
}

func TestRegionsAgainstBruteForce(t *testing.T) {
	for seed := range 40 {
		n, edges := graphtest.Small(graphtest.Rand(seed))
		epsilon := []float64{0, 0.001, 0.01, 0.2}[seed%4]
		result := mustSolve(t, Edges(named(edges)), Options{Epsilon: epsilon, Regions: 2 + seed%7})
		requireVerified(t, named(edges), result)
		require.GreaterOrEqual(t, result.Summary.Weight, (1-epsilon-1e-12)*graphtest.Best(n, edges), "seed %d", seed)
	}
}

func TestRegionsGiveTheSameBytesForAnyCoresShardsAndResumes(t *testing.T) {
	in := Files(writeFile(t, "g", asText(family("mesh", 50_000, 0)))) // several blocks
	o := Options{Epsilon: 0.01, Regions: 3}
	unbroken := mustSolve(t, in, o)
	require.Greater(t, len(unbroken.Summary.Rounds), 2)

	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	o.WorkDir = t.TempDir()
	var resumed *Result
	for i, rounds := range []int{StartOnly, 1, 0} {
		o.MaxRounds = rounds
		o.Shards = 2 + 5*i
		resumed = mustSolve(t, in, o)
		require.Equal(t, i > 0, resumed.Summary.Resumed)
	}
	require.True(t, stored(t, unbroken) == stored(t, resumed))
}

func TestACheckpointGoesOnInOtherRegions(t *testing.T) {
	edges := family("geometric", 2000, 80000)
	for _, regions := range [][]int{{1, 4, 1}, {4, 2, 1}} {
		o, weight := Options{Epsilon: 0.001, WorkDir: t.TempDir()}, 0.0
		for i, count := range regions {
			o.Regions = count
			o.MaxRounds = (i + 1) % 3
			result := mustSolve(t, Edges(edges), o)
			requireVerified(t, edges, result)
			require.Equal(t, i > 0, result.Summary.Resumed)
			require.Equal(t, i == 2, result.Summary.Certified)
			require.Greater(t, result.Summary.Weight, weight)
			weight = result.Summary.Weight
		}
	}
}

func TestRegionsKeepAGivenStartAndSurviveAnInterrupt(t *testing.T) {
	edges := family("ties", 5000, 25000)
	earlier := mustSolve(t, Edges(edges), Options{Epsilon: 0.05})
	start := writeFile(t, "start.tsv", []byte(stored(t, earlier)[0]+"no\tlonger\t1\n"))

	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	result, err := Solve(ctx, Edges(edges), Options{Epsilon: 0.001, Regions: 4, Start: start, Progress: func(e Event) {
		if e.Number == 1 {
			cancel()
		}
	}})
	require.ErrorIs(t, err, context.Canceled)
	requireVerified(t, edges, result)
	require.Equal(t, earlier.Summary.Weight, result.Summary.Rounds[0].Weight)
	require.Equal(t, 1, result.Summary.DroppedPairs)
}

func TestLongNamesComeBackFromTheDisk(t *testing.T) {
	edges := family("uniform", 400, 2000)
	padding := strings.Repeat("x", 50_000)
	for i, e := range edges {
		edges[i].Source = fmt.Sprint(e.Source, padding)
		edges[i].Target = fmt.Sprint(e.Target, padding)
	}
	result := mustSolve(t, Edges(edges[:600]), Options{Epsilon: 0.05, Regions: 2})
	require.Empty(t, result.names.Texts.Data)
	requireVerified(t, edges[:600], result)
}
