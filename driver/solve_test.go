package driver

import (
	"bytes"
	"context"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/families"
	"example.com/augmatch/internal/families/graphtest"
	"example.com/augmatch/internal/format/input"
	"example.com/augmatch/internal/verify"
)

func named(edges []graph.Edge) (list []Edge) {
	for _, e := range edges {
		list = append(list, Edge{Source: strconv.Itoa(int(e.U)), Target: strconv.Itoa(int(e.V)), Weight: e.W})
	}
	return list
}

func family(name string, vertices, edges int64) []Edge {
	return named(slices.Collect(families.Spec{Family: name, Vertices: vertices, Edges: edges, Seed: 5}.Rows()))
}

func asText(edges []Edge) []byte {
	text := []byte("source target weight\n")
	for _, e := range edges {
		text = fmt.Appendln(text, e.Source, e.Target, e.Weight)
	}
	return text
}

func writeFile(t testing.TB, name string, content []byte) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	require.NoError(t, os.WriteFile(path, content, 0o600))
	return path
}

func mustSolve(t testing.TB, in Input, o Options) *Result {
	t.Helper()
	result, err := Solve(t.Context(), in, o)
	require.NoError(t, err)
	return result
}

// stored returns the pairs and the certificate, as they would be written.
func stored(t testing.TB, r *Result) [2]string {
	t.Helper()
	var pairs, certificate strings.Builder
	require.NoError(t, r.WritePairs(&pairs, "tsv"))
	require.NoError(t, r.WriteCertificate(&certificate))
	return [2]string{pairs.String(), certificate.String()}
}

// requireVerified checks a result with package verify, and its rounds for steady progress.
func requireVerified(t *testing.T, edges []Edge, r *Result) {
	t.Helper()
	files := stored(t, r)
	outcome, err := verify.Run(t.Context(), verify.Request{
		Source: input.Source{Rows: slices.Values(edges)}, Duplicates: "max",
		Matching: writeFile(t, "m", []byte(files[0])), Certificate: writeFile(t, "c", []byte(files[1])),
	})
	require.NoError(t, err)
	graphtest.RequireClose(t, r.Summary.Weight, outcome.Weight, 0)
	graphtest.RequireClose(t, r.Summary.UpperBound, outcome.Bound, 0)
	for i, round := range r.Summary.Rounds[1:] {
		require.GreaterOrEqual(t, round.Weight, r.Summary.Rounds[i].Weight)
	}
	if r.Summary.Certified {
		require.GreaterOrEqual(t, outcome.Weight, (1-r.Summary.Epsilon-1e-12)*outcome.Bound)
	}
}

func phases(r *Result) (list []string) {
	for _, round := range r.Summary.Rounds {
		list = append(list, round.Phase)
	}
	return list
}

func TestEveryMethodAgainstBruteForce(t *testing.T) {
	for _, c := range []struct {
		options Options
		share   float64
	}{
		{Options{}, 1}, {Options{Epsilon: 0.01}, 0.99}, {Options{Epsilon: 0.001, Start: "empty"}, 0.999}, {Options{Epsilon: 0.3}, 0.7},
		{Options{Method: Exact}, 1}, {Options{Method: MultiPass, Epsilon: 0.01, Budget: 1}, 0.99}, {Options{Method: Paper, Epsilon: 0.2}, 0.6},
		{Options{Method: Greedy}, 0.5}, {Options{Method: LocalRatio}, 0.47}, {Options{Method: RandomOrder}, 0.5},
	} {
		for seed := range 60 {
			n, edges := graphtest.Small(graphtest.Rand(seed))
			result, best := mustSolve(t, Edges(named(edges)), c.options), graphtest.Best(n, edges)
			requireVerified(t, named(edges), result)
			require.GreaterOrEqual(t, result.Summary.Weight, c.share*best*(1-1e-12), "%+v, seed %d", c.options, seed)
			require.True(t, result.Summary.Certified || c.share < 0.7)
		}
	}
}

func TestLayeredRoundsProveEveryFamily(t *testing.T) {
	for _, name := range families.Names {
		for _, size := range [][2]int64{{4000, 20000}, {800, 60000}} { // the second does not fit in the core
			edges := family(name, size[0], size[1])
			result := mustSolve(t, Edges(edges), Options{Epsilon: 0.01})
			requireVerified(t, edges, result)
			require.True(t, result.Summary.Certified)
			require.NotContains(t, phases(result), "exact", name)
			require.LessOrEqual(t, len(result.Summary.Rounds), 13, name)
		}
	}
}

func TestExactOnGraphsLargerThanTheCore(t *testing.T) {
	for _, name := range []string{"uniform", "ties", "product", "geometric"} {
		edges := family(name, 801, 150000)
		result := mustSolve(t, Edges(edges), Options{})
		requireVerified(t, edges, result)
		require.Equal(t, result.Summary.UpperBound, result.Summary.Weight, name)
		require.Less(t, result.Summary.StoredEdges, result.Summary.Edges/2, name)
	}
}

func TestObjectivesAgainstBruteForce(t *testing.T) {
	for seed := range 200 {
		r := graphtest.Rand(seed)
		n, edges := graphtest.Small(r)
		objective, sign := MostPairs, 1.0
		if seed%2 == 0 {
			objective, sign = MinCost, -1
		}
		var allowed []graph.Edge
		for i := range edges {
			if edges[i].W = float64(r.IntN(21)-5) / 4; objective == MinCost && r.IntN(5) == 0 {
				edges[i].W = math.Inf(1)
			} else {
				allowed = append(allowed, graph.Edge{U: edges[i].U, V: edges[i].V, W: sign * edges[i].W})
			}
		}
		summary, best := mustSolve(t, Edges(named(edges)), Options{Objective: objective}).Summary, graphtest.BestBySize(n, allowed)
		require.Equal(t, len(best)-1, summary.Pairs, "seed %d", seed)
		require.Equal(t, best[summary.Pairs], sign*summary.Weight, "seed %d", seed)
	}
}

func TestSameBytesForAnyCoresAndShards(t *testing.T) {
	for _, c := range []struct {
		edges   []Edge
		options Options
	}{
		{family("geometric", 3000, 150000), Options{Epsilon: 0.005}},
		{family("ties", 20000, 60000), Options{Epsilon: 0.01}},
		{family("ties", 300, 3000), Options{Method: Paper, MaxRounds: 4, Budget: 50}},
	} {
		want := stored(t, mustSolve(t, Edges(c.edges), c.options))
		for _, count := range []int{1, 5} {
			before := runtime.GOMAXPROCS(count)
			c.options.Shards = count + 2
			got := stored(t, mustSolve(t, Edges(c.edges), c.options))
			runtime.GOMAXPROCS(before)
			require.True(t, want == got, "%+v", c.options)
		}
		c.options.Seed++
		require.NotEqual(t, want, stored(t, mustSolve(t, Edges(c.edges), c.options)))
	}
}

func TestConcurrentSolves(t *testing.T) {
	var group sync.WaitGroup
	for _, name := range families.Names {
		edges := family(name, 500, 2000)
		want := mustSolve(t, Edges(edges), Options{}).Summary.Weight
		group.Go(func() {
			if result, err := Solve(t.Context(), Edges(edges), Options{}); assert.NoError(t, err) {
				assert.Equal(t, want, result.Summary.Weight)
			}
		})
	}
	group.Wait()
}

func TestLimitsStillGiveAProvenBracket(t *testing.T) {
	edges := family("geometric", 3000, 15000)
	for stop, o := range map[string]Options{StopMaxRounds: {MaxRounds: 1}, StopTimeLimit: {TimeLimit: time.Nanosecond}} {
		result := mustSolve(t, Edges(edges), o)
		requireVerified(t, edges, result)
		require.Equal(t, stop, result.Summary.Stop)
		require.False(t, result.Summary.Certified)
	}
	require.Equal(t, []string{"start"}, phases(mustSolve(t, Edges(edges), Options{MaxRounds: StartOnly})))

	ctx, cancel := context.WithCancel(t.Context())
	result, err := Solve(ctx, Edges(edges), Options{Epsilon: 0.001, Progress: func(e Event) {
		if e.Number == 1 {
			cancel()
		}
	}})
	require.ErrorIs(t, err, context.Canceled)
	requireVerified(t, edges, result)
	require.Equal(t, []string{StopInterrupt, "start", "layered"}, append([]string{result.Summary.Stop}, phases(result)...))

	result, err = Solve(ctx, Edges(edges), Options{})
	require.ErrorIs(t, err, context.Canceled)
	require.Nil(t, result)
}

func TestWarmStartDropsWhatIsGoneAndSavesRounds(t *testing.T) {
	for _, size := range [][2]int64{{2500, 7500}, {900, 60000}} {
		edges := family([]string{"mesh", "uniform"}[size[1]/60000], size[0], size[1])
		cold := mustSolve(t, Edges(edges), Options{Epsilon: 0.001})
		gone := slices.Collect(cold.Pairs())[0]
		edges = slices.DeleteFunc(edges, func(e Edge) bool {
			return e.Source == gone.Source && e.Target == gone.Target || e.Source == gone.Target && e.Target == gone.Source
		})
		start := writeFile(t, "start.tsv", []byte(stored(t, cold)[0]+"no\tlonger\t1\n"))
		warm := mustSolve(t, Edges(edges), Options{Epsilon: 0.01, Start: start})
		requireVerified(t, edges, warm)
		require.Equal(t, 2, warm.Summary.DroppedPairs)
		require.NotContains(t, phases(warm), "layered")
		require.Equal(t, cold.Summary.Weight-gone.Weight, warm.Summary.Rounds[0].Weight)
	}
	_, err := Solve(t.Context(), Edges(named([]graph.Edge{{U: 1, V: 2, W: 1}, {U: 2, V: 3, W: 1}})), Options{Start: writeFile(t, "twice", []byte("1 2\n2 3\n"))})
	require.ErrorContains(t, err, "twice:2:")
}

func TestPaperMethod(t *testing.T) {
	edges := family("ties", 200, 6000)
	for _, budget := range []int{0, 400} {
		result := mustSolve(t, Edges(edges), Options{Method: Paper, Epsilon: 0.1, Budget: budget})
		requireVerified(t, edges, result)
		require.True(t, result.Summary.Certified)
		require.Zero(t, result.Summary.Rounds[0].Weight)
		require.Equal(t, budget > 0, result.Summary.Counters["copies_dropped_by_coresets"] > 0)
	}
	_, err := Solve(t.Context(), Edges(family("uniform", 200, 1000)), Options{Method: Paper, Grid: 0.02})
	require.Regexp(t, `the weights fill \d+ keys`, err)
}

func TestMultiPassRereadsAndNoticesAChange(t *testing.T) {
	edges, reads := family("uniform", 500, 50000), 0
	counted := Seq(func(yield func(Edge) bool) {
		reads++
		slices.Values(edges)(yield)
	})
	result := mustSolve(t, counted, Options{Method: MultiPass, Epsilon: 0.01})
	requireVerified(t, edges, result)
	require.Equal(t, [2]int{reads, 0}, [2]int{result.Summary.Passes, result.Summary.Jobs})

	_, err := Solve(t.Context(), counted, Options{Method: MultiPass, Progress: func(Event) { edges[0].Weight++ }})
	require.ErrorIs(t, err, errChanged)
}

func TestPipes(t *testing.T) {
	t.Setenv("TMPDIR", filepath.Join(t.TempDir(), "absent")) // so that nothing can be spooled
	pipe := func(text string) Input { return Files("-").WithStdin(strings.NewReader(text)) }
	for text, branch := range map[string]string{"a b 2\nb c 3\n": "residual", "a b\nb c\n": "free-vertices"} {
		summary := mustSolve(t, pipe(text), Options{Method: RandomOrder, StreamLength: 2}).Summary
		require.Equal(t, branch, summary.Branches[0].Name)
		require.Equal(t, 1, summary.Passes)
	}
	for _, method := range []Method{RandomOrder, MultiPass} {
		_, err := Solve(t.Context(), pipe("a b 1\n"), Options{Method: method})
		require.ErrorIs(t, err, ErrUsage)
		require.ErrorContains(t, err, "pipe")
	}
}

func TestExtremeWeights(t *testing.T) {
	path := func(weights ...float64) (edges []Edge) {
		for i, w := range weights {
			edges = append(edges, named([]graph.Edge{{U: int32(i), V: int32(i + 1), W: w}})...)
		}
		return edges
	}
	for _, method := range []Method{Layered, Exact, MultiPass, RandomOrder, Paper} {
		for _, edges := range [][]Edge{path(2e-306, 3e-306, 2e-306), path(2e300, 3e300, 2e300), path(1e-306, 1e300, 1e-306, 1)} {
			result := mustSolve(t, Edges(edges), Options{Method: method, Epsilon: 0.01})
			requireVerified(t, edges, result)
			require.Greater(t, result.Summary.Ratio, 0.9, "%s %v", method, edges)
		}
	}
	for _, o := range []Options{{}, {Method: Greedy}, {Method: LocalRatio}, {Method: MultiPass}, {Objective: MostPairs}} {
		_, err := Solve(t.Context(), Edges(path(1e308, 1, 1e308)), o)
		require.ErrorContains(t, err, "overflow")
	}
}

func TestBadEdgesAreNamedByPosition(t *testing.T) {
	for _, bad := range []Edge{{Source: "a", Target: "b", Weight: math.NaN()}, {Source: "a", Weight: 1}, {Source: "\xff", Target: "b", Weight: 1}} {
		for _, method := range []Method{Layered, LocalRatio} {
			_, err := Solve(t.Context(), Edges([]Edge{{Source: "x", Target: "y", Weight: 1}, bad}), Options{Method: method})
			require.Regexp(t, `^edges:2: the `, err)
		}
	}
}

func TestNonsenseOptionsAreRefused(t *testing.T) {
	for _, o := range []Options{
		{Epsilon: 1}, {Epsilon: math.NaN()}, {Method: "best"}, {Runner: "hadoop"}, {Duplicates: "mean"}, {Reading: Reading{Format: "xml"}},
		{Objective: MinCost, Method: Greedy}, {Objective: MostPairs, Start: "empty"}, {Capacity: &Capacity{2, 2}, Method: Greedy},
		{Capacity: &Capacity{-1, 2}}, {Capacities: "f", Start: "empty"}, {Capacities: "f", Regions: 2}, {Cutoff: new(math.NaN())},
		{Method: MultiPass, WorkDir: "w"}, {Method: LocalRatio, Duplicates: "sum"}, {Method: Paper, Start: "greedy"}, {Method: Paper, Grid: 2},
		{Grid: 0.1}, {Runner: "dataflow", WorkDir: "local"}, {Shards: -1},
	} {
		require.ErrorIs(t, o.Validate(), ErrUsage, "%+v", o)
	}
}

func TestReportKeepsNamesAsText(t *testing.T) {
	var page bytes.Buffer
	require.NoError(t, mustSolve(t, Edges([]Edge{{Source: "<b>", Target: "</td><script>", Weight: 1}}), Options{}).WriteReport(&page))
	require.Contains(t, page.String(), "&lt;b&gt;")
	require.NotRegexp(t, `<b>|<script|https?:|src=|href=|NaN|ZgotmplZ`, page.String())
}

func BenchmarkSolve(b *testing.B) {
	for _, name := range families.Names {
		b.Run(name, func(b *testing.B) {
			path := writeFile(b, "g.txt", asText(family(name, 200_000, 1_000_000)))
			b.ReportAllocs()
			for b.Loop() {
				mustSolve(b, Files(path), Options{Epsilon: DefaultEpsilon})
			}
		})
	}
}

// BenchmarkTinySolve measures what a solve costs before any work: mostly building Beam's pipelines.
func BenchmarkTinySolve(b *testing.B) {
	for b.Loop() {
		mustSolve(b, Files("../testdata/depots.csv"), Options{Epsilon: DefaultEpsilon})
	}
}

func TestAFinishedSolveLeavesNoTwoNeighboursUnmatched(t *testing.T) {
	// One heavy edge proves any ε, so the rounds leave all the light ones alone.
	for _, n := range []int{40, 420} { // the second is beyond its core, and beyond one sample
		edges := []Edge{{Source: "a", Target: "b", Weight: 1e9}}
		for u := range n {
			for v := range u {
				edges = append(edges, Edge{Source: strconv.Itoa(u), Target: strconv.Itoa(v), Weight: float64((1+u)*(1+v)) / 1e3})
			}
		}
		start := writeFile(t, "start", []byte("a b\n"))
		for _, o := range []Options{{}, {Shards: 3}, {Regions: 3}, {Method: MultiPass}} {
			o.Epsilon = 0.01
			o.Start = start
			result := mustSolve(t, Edges(edges), o)
			requireVerified(t, edges, result)
			require.Empty(t, slices.Collect(result.Unmatched()), "%+v", o)
		}
	}
}
