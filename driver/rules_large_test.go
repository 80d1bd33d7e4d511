package driver

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/augmatch/internal/families/graphtest"
)

// These tests are large enough to need scans, and have the verifier prove each result.

func mustVerify(t *testing.T, in Input, o Options, result *Result) {
	t.Helper()
	require.True(t, result.Summary.Certified, result.Summary.Sentence())
	verdict, err := Verify(t.Context(), in, o, Claim{Result: result, Epsilon: &o.Epsilon})
	require.NoError(t, err)
	require.Equal(t, result.Summary.Weight, verdict.Weight)
	require.Equal(t, result.Summary.Kept, verdict.Kept)
}

// withPairRules forbids some pairs of the best result, and fixes some of a poor one.
func withPairRules(t *testing.T, in Input, o Options, poor []Edge) Options {
	t.Helper()
	o.Fixed.List = poor[:10]
	for i, pair := range slices.Collect(mustSolve(t, in, o).Pairs()) {
		if i%3 == 0 && !slices.ContainsFunc(o.Fixed.List, func(e Edge) bool { return e.Source == pair.Source && e.Target == pair.Target }) {
			o.Forbid.List = append(o.Forbid.List, pair)
		}
	}
	return o
}

func diagonal(count, shift int) (pairs []Edge) {
	for i := range count {
		pairs = append(pairs, Edge{Source: strconv.Itoa(i), Target: strconv.Itoa(i + shift)})
	}
	return pairs
}

func bell(r *rand.Rand, count, dims int, shift float64) [][]float64 {
	vectors := make([][]float64, count)
	for i := range vectors {
		for range dims {
			vectors[i] = append(vectors[i], r.NormFloat64()+shift)
		}
	}
	return vectors
}

func TestRulesHoldOnEverySourceOfEdges(t *testing.T) {
	r := graphtest.Rand(1)
	cells := make([]float64, 520*520)
	for i := range cells {
		cells[i] = float64(r.IntN(60) - i%520/10)
	}
	var listed []Edge
	for i, w := range cells {
		if i/520 < 200 && i%2 == 0 {
			listed = append(listed, Edge{Source: strconv.Itoa(i / 520), Target: strconv.Itoa(i % 520 / 2), Weight: w / 10})
		}
	}
	near, wide := Vectors(bell(r, 600, 2, 0)), Vectors(bell(r, 300, 20, 0))

	for name, source := range map[string]struct {
		in Input
		o  Options
	}{
		"listed":             {Edges(listed), Options{Bipartite: true}},
		"listed costs":       {Edges(listed), Options{Bipartite: true, Objective: MinCost}},
		"listed on one side": {Edges(listed), Options{}},
		"matrix":             {Matrix(520, 520, cells), Options{Bipartite: true}},
		"near points":        {near, Options{Points: Points{Distance: "euclidean", Against: new(Vectors(bell(r, 700, 2, 0.5)))}}},
		"points on one side": {Vectors(bell(r, 300, 2, 0)), Options{Points: Points{Distance: "squared"}}},
		"similar points":     {wide, Options{Points: Points{Similarity: "dot", Against: new(Vectors(bell(r, 350, 20, 0)))}}},
	} {
		isTwoSided := source.o.Bipartite || source.o.Points.Against != nil
		ruled := withPairRules(t, source.in, source.o, diagonal(10, 100))
		for rule, change := range map[string]func(*Options){
			"forbidden and fixed": func(*Options) {},
			"within 1%":           func(o *Options) { o.Epsilon = 0.01 },
			"lottery":             func(o *Options) { o.Lottery, o.Shards = true, 3 },
			"keep":                func(o *Options) { o.Keep.List = diagonal(90, 95) },
			"keep at a cost":      func(o *Options) { o.Keep.List, o.ChangeCost, o.Shards = diagonal(90, 95), 2.5, 3 },
			"minimums": func(o *Options) {
				o.Minimum = &Minimum{1, 1}
				if isTwoSided {
					o.Capacity = &Capacity{3, 2}
				}
			},
		} {
			t.Run(name+", "+rule, func(t *testing.T) {
				o := ruled
				change(&o)
				result := mustSolve(t, source.in, o)
				require.Less(t, result.Summary.StoredEdges, result.Summary.Edges, "the core was the whole graph")
				mustVerify(t, source.in, o, result)
			})
		}
	}
}

func ring(n int) (edges []Edge) {
	r := graphtest.Rand(2)
	for u := range n {
		for _, step := range []int{1, 7, 100} {
			edges = append(edges, Edge{Source: strconv.Itoa(u), Target: strconv.Itoa((u + step) % n), Weight: float64(r.IntN(50) - 5)})
		}
	}
	return edges
}

func TestOtherMethodsKeepForbiddenAndFixedPairs(t *testing.T) {
	in := Edges(ring(3000))
	ruled := withPairRules(t, in, Options{}, diagonal(10, 100))
	for _, o := range []Options{{Regions: 3, Epsilon: 0.02}, {Method: MultiPass, Epsilon: 0.01}, {Method: Greedy, Epsilon: 0.5}, {StartPairs: ruled.Forbid.List}} {
		o.Forbid, o.Fixed = ruled.Forbid, ruled.Fixed
		mustVerify(t, in, o, mustSolve(t, in, o))
	}
}

func TestASolveResumesOnlyUnderTheSameRules(t *testing.T) {
	in := Edges(fullTable(200, 200, product))
	o := Options{Bipartite: true, Capacity: &Capacity{2, 2}, Minimum: &Minimum{1, 0}, Forbid: Pairs{List: []Edge{{Source: "u199", Target: "v199"}}}}
	want := stored(t, mustSolve(t, in, o))

	o.WorkDir, o.MaxRounds = t.TempDir(), 1
	require.False(t, mustSolve(t, in, o).Summary.Certified)
	o.MaxRounds = 0
	resumed := mustSolve(t, in, o)
	require.True(t, resumed.Summary.Resumed && want == stored(t, resumed))

	o.Forbid.List[0].Target = "v198"
	other := mustSolve(t, in, o)
	require.False(t, other.Summary.Resumed)
	mustVerify(t, in, o, other)
}

func TestAShortageNamesOnlyThoseThatCauseIt(t *testing.T) {
	edges := fullTable(200, 205, product)
	for _, name := range []string{"ann", "bo", "cy"} {
		edges = append(edges, Edge{Source: name, Target: "v1", Weight: 1}, Edge{Source: name, Target: "v2", Weight: 1})
	}
	_, err := Solve(t.Context(), Edges(edges), Options{Bipartite: true, Minimum: &Minimum{Left: 1}})
	require.ErrorIs(t, err, ErrShortage)
	require.ErrorContains(t, err, `: "ann", "bo", "cy" must get 3 pairs, but can get only 2, from "v1", "v2"`)

	_, err = Solve(t.Context(), Edges(edges), Options{MinimumOf: ByName{Left: map[string]int{"ann": 1, "bo": 1, "cy": 1, "u5": 1}}})
	require.ErrorIs(t, err, ErrShortage)
	require.Regexp(t, `includes "ann", "bo", "cy"$`, err.Error())

	_, err = Solve(t.Context(), Edges(edges), Options{Bipartite: true, Minimum: &Minimum{Right: 1}, Objective: MinCost, Cutoff: new(150.0)})
	require.ErrorIs(t, err, ErrShortage)
}

func TestALotteryIgnoresTheOrderOfTheRowsAndFavoursNobody(t *testing.T) {
	tied := func(u, v int) float64 { return float64(1 + (u+v)%2) }
	for _, o := range []Options{{Epsilon: 0.01}, {Bipartite: true}, {Bipartite: true, Objective: MinCost, Capacity: &Capacity{1, 2}}} {
		for _, size := range []int{9, 200} {
			edges := fullTable(size, size+5, tied)
			o.Lottery = true
			first := stored(t, mustSolve(t, Edges(edges), o))
			graphtest.Rand(size).Shuffle(len(edges), func(i, j int) { edges[i], edges[j] = edges[j], edges[i] })
			require.True(t, first == stored(t, mustSolve(t, Edges(edges), o)), "%+v", o)
		}
	}

	wins := map[string]int{}
	for seed := range uint64(120) {
		for pair := range mustSolve(t, Edges(fullTable(4, 1, func(_, _ int) float64 { return 1 })), Options{Lottery: true, Seed: seed}).Pairs() {
			wins[min(pair.Source, pair.Target)]++
		}
	}
	require.Len(t, wins, 4)
	require.Greater(t, slices.Min(slices.Collect(maps.Values(wins))), 15)
}

func TestAStartChangesOnlyForAGain(t *testing.T) {
	edges := ring(3000)
	for i := range edges {
		edges[i].Weight = 1
	}
	start := diagonal(3000, 1)
	start[2999].Target = "0"
	for parity := range 2 {
		var pairs []Edge
		for i := parity; i < len(start); i += 2 {
			pairs = append(pairs, start[i])
		}
		result := mustSolve(t, Edges(append(edges, Edge{Source: "x", Target: "y", Weight: 1})), Options{StartPairs: pairs})
		kept, err := Verify(t.Context(), Edges(append(edges, Edge{Source: "x", Target: "y", Weight: 1})), Options{Keep: Pairs{List: pairs}}, Claim{Matching: writeFile(t, "m", []byte(stored(t, result)[0]))})
		require.NoError(t, err)
		require.Equal(t, []int{1501, 1500}, []int{kept.Pairs, *kept.Kept})
	}
}

func TestARunThatEndsOnItsGreedyStartSaysSo(t *testing.T) {
	edges := []Edge{{Source: "a", Target: "b", Weight: 2}, {Source: "b", Target: "c", Weight: 3}, {Source: "c", Target: "d", Weight: 2}, {Source: "e", Target: "f", Weight: 1000}}
	early := mustSolve(t, Edges(edges), Options{Epsilon: 0.01}).Summary
	require.Equal(t, 1003.0, early.Weight)
	require.Contains(t, early.Sentence(), "greedy start, and --epsilon 0 gives the optimum")
	require.NotContains(t, mustSolve(t, Edges(edges), Options{Epsilon: 0.0006}).Summary.Sentence(), "greedy")
}

func TestExplainAgainstBruteForce(t *testing.T) {
	losses, ruledOut := 0, 0
	for seed := range 120 {
		a := newAllocation(graphtest.Rand(seed))
		best := a.best()
		if best == nil || len(a.edges) == 0 {
			continue
		}
		name := []string{a.edges[0].Source, a.edges[0].Target}[seed%2]
		explanation, err := Explain(t.Context(), Edges(a.edges), a.options, Question{Name: name})
		require.NoError(t, err, "seed %d", seed)

		for _, partner := range explanation {
			forced := a
			forced.fixed |= 1 << a.place(Edge{Source: name, Target: partner.Name})
			label := fmt.Sprint("seed ", seed, ", partner ", partner.Name)
			with := forced.best()
			if with == nil {
				require.NotEmpty(t, partner.RuledOut, label)
				ruledOut++
				continue
			}
			require.Equal(t, best[0]-with[0], partner.FewerPairs, label)
			require.Equal(t, float64(best[1]-with[1]), math.Round(partner.Loss/a.unit), label)
			require.False(t, partner.Paired && partner.Loss != 0, label)
			losses += min(1, max(0, best[1]-with[1]))
		}
	}
	require.Greater(t, min(losses, ruledOut), 10)
}
