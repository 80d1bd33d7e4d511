package driver

import (
	"bytes"
	"context"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"os"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/families/graphtest"
	"example.com/augmatch/internal/format/input"
	"example.com/augmatch/internal/memory"
	"example.com/augmatch/internal/verify"
)

// verifyWith checks a result with package verify, under the options that it was solved with.
func verifyWith(t *testing.T, edges []Edge, o Options, r *Result) (verify.Outcome, error) {
	t.Helper()
	o, err := o.withTables(t.Context(), &memory.Tally{})
	require.NoError(t, err)
	files := stored(t, r)
	request := verify.Request{
		Source: input.Source{Rows: slices.Values(edges)}, Options: o.rules().Options, Duplicates: o.Duplicates,
		Problem: o.problem(), Tables: o.tables,
		Matching: writeFile(t, "m", []byte(files[0])), Certificate: writeFile(t, "c", []byte(files[1])),
	}
	if r.Summary.Certified {
		request.Epsilon = &o.Epsilon
	}
	return verify.Run(t.Context(), request)
}

func requireProven(t *testing.T, edges []Edge, o Options, r *Result) {
	t.Helper()
	require.True(t, r.Summary.Certified, r.Summary.Sentence())
	outcome, err := verifyWith(t, edges, o, r)
	require.NoError(t, err)
	require.Equal(t, r.Summary.Pairs, outcome.Pairs)

	bound := r.Summary.UpperBound
	if o.Objective == MinCost {
		bound = r.Summary.LowerBound
	}
	graphtest.RequireClose(t, bound, outcome.Bound, 0)
}

// smallCase is an input with its options, and the same problem as brute force needs it.
type smallCase struct {
	rows     []Edge
	options  Options
	capacity []int32
	gains    []graph.Edge
}

func newSmallCase(t *testing.T, r *rand.Rand) (c smallCase) {
	t.Helper()
	lefts, rights := 1+r.IntN(4), 1+r.IntN(4)
	c.options = Options{Bipartite: true, Objective: []Objective{MaxWeight, MostPairs, MinCost}[r.IntN(3)]}
	c.capacity = graphtest.Capacities(r, lefts+rights)
	table := "name,capacity\n"
	for v, capacity := range c.capacity {
		table += fmt.Sprintf("%d,%d\n", v, capacity)
	}
	c.options.Capacities = writeFile(t, "seats", []byte(table))

	gain, least := graphtest.Gains(r), math.Inf(-1)
	if r.IntN(4) == 0 {
		least = gain()
		c.options.Cutoff = new(c.options.problem().Gain(least))
	}
	for _, e := range graphtest.TwoSided(r, lefts, rights, r.IntN(12), gain) {
		if r.IntN(8) == 0 {
			e.W = math.Inf(-1)
		} else if e.W >= least {
			c.gains = append(c.gains, e)
		}
		c.rows = append(c.rows, Edge{Source: strconv.Itoa(int(e.U)), Target: strconv.Itoa(int(e.V)), Weight: c.options.problem().Gain(e.W)})
	}
	return c
}

func TestCapacitiesAndCutoffsAgainstBruteForce(t *testing.T) {
	for seed := range 600 {
		c := newSmallCase(t, graphtest.Rand(seed))
		result, err := Solve(t.Context(), Edges(c.rows), c.options)
		if err != nil && len(graphtest.BestWithin(c.capacity, c.gains, true)) == 0 {
			require.ErrorContains(t, err, "no seats at all")
			continue
		}
		require.NoError(t, err)
		requireProven(t, c.rows, c.options, result)

		var gains []graph.Edge
		fractions := 0.0
		for pair := range result.Pairs() {
			gains = append(gains, graph.Edge{W: c.options.problem().Gain(pair.Weight)})
			if pair.Weight != math.Trunc(pair.Weight) {
				fractions += math.Abs(pair.Weight)
			}
		}
		want := graphtest.BestWithin(c.capacity, c.gains, c.options.Objective != MaxWeight)
		short, _ := new(big.Float).Sub(graphtest.ExactTotal(want), graphtest.ExactTotal(gains)).Float64()
		require.LessOrEqual(t, math.Abs(short), verify.Tolerance*fractions, "seed %d", seed)
		require.True(t, len(gains) == len(want) || c.options.Objective == MaxWeight, "seed %d", seed)
	}
}

// fullTable joins every one of some sources to every one of some targets.
func fullTable(lefts, rights int, weight func(u, v int) float64) (edges []Edge) {
	for u := range lefts {
		for v := range rights {
			edges = append(edges, Edge{Source: "u" + strconv.Itoa(u), Target: "v" + strconv.Itoa(v), Weight: weight(u, v)})
		}
	}
	return edges
}

func product(u, v int) float64 { return float64((u + 1) * (v + 1)) }

func TestTablesThatNeedScansAreProven(t *testing.T) {
	r := graphtest.Rand(1)
	for name, weight := range map[string]func(u, v int) float64{
		"product":      product,
		"all the same": func(_, _ int) float64 { return 0.1 },
		"tied tenths":  func(u, v int) float64 { return float64(1+u%7+v%5) / 10 },
		"a huge row":   func(u, v int) float64 { return []float64{1e30, product(u, v) / 7}[min(u, 1)] },
		"mostly huge": func(u, v int) float64 {
			return []float64{product(u, v), 1e18, 1e30, 1 << 63}[min(r.IntN(150), 1+r.IntN(3))]
		},
	} {
		edges := fullTable(170, 200, weight)
		for _, o := range []Options{
			{Objective: MinCost}, {Objective: MinCost, Bipartite: true}, {Objective: MostPairs, Bipartite: true, Capacity: &Capacity{2, 1}},
			{Bipartite: true, Capacity: &Capacity{1, 2}}, {Bipartite: true, Capacity: &Capacity{1, 1000}, Epsilon: 0.001},
		} {
			t.Run(fmt.Sprint(name, " ", o.Objective, o.Bipartite, o.Capacity), func(t *testing.T) {
				result := mustSolve(t, Edges(edges), o)
				requireProven(t, edges, o, result)
				require.True(t, result.Summary.Passes > 2 || len(result.Summary.Rounds) == 1, "the core was the whole graph")
			})
		}
	}
}

func TestAnAssignmentHasTheSameBytesInAnyShardsAndWhenResumed(t *testing.T) {
	edges := fullTable(220, 240, product)
	for _, o := range []Options{{Objective: MinCost}, {Objective: MinCost, Bipartite: true}, {Bipartite: true, Capacity: &Capacity{2, 3}}} {
		unbroken := mustSolve(t, Edges(edges), o)
		want := stored(t, unbroken)
		require.Less(t, unbroken.Summary.StoredEdges, unbroken.Summary.Edges)

		for _, count := range []int{1, 5} {
			before := runtime.GOMAXPROCS(count)
			o.Shards = count + 2
			got := stored(t, mustSolve(t, Edges(edges), o))
			runtime.GOMAXPROCS(before)
			require.True(t, want == got, "%+v", o)
		}

		o.WorkDir = t.TempDir()
		for _, o.MaxRounds = range []int{StartOnly, 1, 2} {
			early := mustSolve(t, Edges(edges), o)
			require.Equal(t, StopMaxRounds, early.Summary.Stop)
			require.False(t, early.Summary.Certified)
			if early.Summary.Pairs == unbroken.Summary.Pairs {
				require.LessOrEqual(t, early.Summary.LowerBound, unbroken.Summary.Weight)
				require.GreaterOrEqual(t, early.Summary.UpperBound, unbroken.Summary.Weight)
			}
			_, err := verifyWith(t, edges, o, early)
			require.Equal(t, o.Objective == MinCost, err != nil, "%v", err)
		}
		o.MaxRounds = 0
		resumed := mustSolve(t, Edges(edges), o)
		require.True(t, resumed.Summary.Resumed && want == stored(t, resumed), "%+v", o)
		require.Zero(t, mustSolve(t, Edges(edges), o).Summary.Jobs)
	}
}

func TestOtherCapacitiesStartAfreshAndASmallerEpsilonGoesOn(t *testing.T) {
	edges := fullTable(200, 200, product)
	o := Options{Bipartite: true, Capacity: &Capacity{2, 2}, Epsilon: 0.2, WorkDir: t.TempDir()}
	mustSolve(t, Edges(edges), o)

	o.Epsilon = 0
	finer := mustSolve(t, Edges(edges), o)
	require.True(t, finer.Summary.Resumed)
	requireProven(t, edges, o, finer)

	o.Capacity = &Capacity{1, 2}
	other := mustSolve(t, Edges(edges), o)
	require.False(t, other.Summary.Resumed)
	requireProven(t, edges, o, other)
}

func TestALimitOrAnInterruptLeavesLeastCostItsPairs(t *testing.T) {
	edges, o := fullTable(200, 200, product), Options{Objective: MinCost, Bipartite: true, TimeLimit: time.Nanosecond}
	limited := mustSolve(t, Edges(edges), o).Summary
	require.True(t, limited.Stop == StopTimeLimit && limited.Pairs > 0 && !limited.Certified)

	ctx, cancel := context.WithCancel(t.Context())
	o.TimeLimit = 0
	o.Progress = func(e Event) {
		if e.Number == 1 {
			cancel()
		}
	}
	result, err := Solve(ctx, Edges(edges), o)
	require.ErrorIs(t, err, context.Canceled)
	require.True(t, result.Summary.Pairs == 200 && !result.Summary.Certified)
}

func TestAFinishedLeastCostOfVersionOneGetsItsProof(t *testing.T) {
	const folder = "../testdata/v1/min-cost/"
	o := Options{Objective: MinCost, Bipartite: true, WorkDir: t.TempDir()}
	require.NoError(t, os.CopyFS(o.WorkDir, os.DirFS(folder+"work")))
	want, err := os.ReadFile(folder + "pairs.tsv")
	require.NoError(t, err)

	for range 2 {
		result := mustSolve(t, Files(folder+"costs.csv"), o)
		require.True(t, result.Summary.Resumed && result.Summary.Certified)
		require.Equal(t, string(want), stored(t, result)[0])
	}
}

func TestEmptySeatsAreShown(t *testing.T) {
	edges := []Edge{{Source: "a", Target: "<x>", Weight: 1}, {Source: "b", Target: "<x>", Weight: 1}, {Source: "c", Target: "y", Weight: 1}}
	seats := writeFile(t, "seats", []byte("y 0\nnobody 3\n"))
	result := mustSolve(t, Edges(edges), Options{Bipartite: true, Capacity: &Capacity{1, 30}, Capacities: seats})
	require.Equal(t, []Vertex{{Name: "c", Seats: 1}, {Name: "<x>", Right: true, Seats: 28}, {Name: "nobody", Right: true, Seats: 3}}, slices.Collect(result.Unmatched()))
	require.Equal(t, &Seats{Left: 1, Right: 31}, result.Summary.EmptySeats)
	require.Len(t, result.Summary.Warnings, 1)

	var page bytes.Buffer
	require.NoError(t, result.WriteReport(&page))
	require.Contains(t, page.String(), `&lt;x&gt;</td><td>right</td><td class="number">28<`)
}

func TestCapacitiesThatMeanNothingAreRefused(t *testing.T) {
	in := Edges([]Edge{{Source: "1", Target: "2", Weight: 1}, {Source: "2", Target: "1", Weight: 1}})
	_, err := Solve(t.Context(), in, Options{Capacity: &Capacity{2, 2}})
	require.ErrorIs(t, err, ErrUsage)
	_, err = Solve(t.Context(), in, Options{Bipartite: true, Capacity: &Capacity{Right: 2}})
	require.ErrorContains(t, err, "no seats at all")
	_, err = Solve(t.Context(), in, Options{Bipartite: true, Capacity: &Capacity{Right: 2}, CapacityOf: ByName{Right: map[string]int{"1": 3}}})
	require.ErrorContains(t, err, "left side has no seats at all")
	_, err = Solve(t.Context(), in, Options{Bipartite: true, Capacities: writeFile(t, "seats", []byte("3 1\n2 5\n"))})
	require.ErrorContains(t, err, "seats:2:")
}

func TestEveryMethodKeepsTheCutoff(t *testing.T) {
	edges := []Edge{{Source: "a", Target: "b", Weight: 4}, {Source: "b", Target: "c", Weight: 5}, {Source: "c", Target: "d", Weight: 4.5}}
	for _, method := range []Method{Layered, MultiPass, RandomOrder, LocalRatio, Greedy} {
		summary := mustSolve(t, Edges(edges), Options{Method: method, Cutoff: new(5.0)}).Summary
		require.Equal(t, []float64{5, 2}, []float64{summary.Weight, float64(summary.Skipped.Cutoff)}, method)
	}
}

func TestTheReportOfLeastCostDrawsAnyTotals(t *testing.T) {
	for _, cost := range []float64{-3, 0, 5, 1e30} {
		var page bytes.Buffer
		edges := fullTable(3, 3, func(u, v int) float64 { return cost * product(u, v) })
		require.NoError(t, mustSolve(t, Edges(edges), Options{Objective: MinCost}).WriteReport(&page))

		text := strings.ToLower(page.String())
		require.Contains(t, text, "lower bound")
		require.NotRegexp(t, `upper|\bnan\b|\binf\b`, text)
	}
}

func TestAHeaviestMatchingOfHugeWeightsClaimsOnlyWhatHolds(t *testing.T) {
	r := graphtest.Rand(2)
	for _, count := range []int{6, 170} {
		edges := fullTable(count, count, func(u, v int) float64 { return product(u, v) + float64(r.IntN(9)) })
		edges = append(edges, Edge{Source: "c", Target: "z", Weight: 1e30})
		result := mustSolve(t, Edges(edges), Options{})
		_, err := verifyWith(t, edges, Options{}, result)
		require.NoError(t, err)
		require.Equal(t, !result.Summary.Certified, result.Summary.Rounded && len(result.Summary.Warnings) > 0)
	}
}

func TestEveryMethodKeepsAPairForbiddenByALaterRow(t *testing.T) {
	edges := []Edge{{Source: "a", Target: "b", Weight: 9}, {Source: "c", Target: "d", Weight: 1}, {Source: "b", Target: "a", Weight: math.Inf(-1)}}
	for _, method := range []Method{Layered, MultiPass, RandomOrder, LocalRatio, Greedy} {
		result := mustSolve(t, Edges(edges), Options{Method: method})
		requireVerified(t, edges, result)
		require.Equal(t, 1.0, result.Summary.Weight, method)
	}
}

func TestRoundedInputIsNotCalledExactWhereItMatters(t *testing.T) {
	for table, isExact := range map[string]bool{
		"a x 9007199254740993\na y 9007199254740992\n": false,
		"a x 9223372036854775807\na y 5\n":             true,
		"a x 1e18\nb y 5\n":                            true,
	} {
		summary := mustSolve(t, Files(writeFile(t, "g", []byte(table))), Options{Objective: MinCost}).Summary
		require.Equal(t, isExact, summary.Certified, table)
		require.Equal(t, !isExact, summary.Rounded && len(summary.Warnings) > 0, table)
	}
}
