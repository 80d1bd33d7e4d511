package layered

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/families/graphtest"
)

// step is an unmatched edge of a layered graph, from an R-vertex of a layer to an L-vertex of the next.
type step struct {
	layer    int
	from, to int32
}

// definition is the paper's layered graph, written out plainly. It returns the set Y among the
// vertices that survive both filters.
func definition(edges []graph.Edge, m graph.Matching, side func(int32) Side, key Key) map[step]bool {
	last := len(key.B)
	inX := func(v int32, t int) bool {
		mate, w, tau := m.Mate[v], m.Weight[v], float64(key.A[t])
		return mate != graph.Free && side(mate) != side(v) && (tau-1)*key.Unit < w && w <= tau*key.Unit
	}
	survives := func(v int32, t int) bool {
		atAnEnd := t == 0 && side(v) == R || t == last && side(v) == L
		return inX(v, t) || atAnEnd && m.Mate[v] == graph.Free && key.A[t] == 0
	}
	y := map[step]bool{}
	for t, tau := range key.B {
		for _, e := range edges {
			for _, ends := range [2][2]int32{{e.U, e.V}, {e.V, e.U}} {
				u, v := ends[0], ends[1]
				inWindow := float64(tau)*key.Unit <= e.W && e.W < float64(tau+1)*key.Unit
				if m.Mate[u] != v && side(u) == R && side(v) == L && inWindow && survives(u, t) && survives(v, t+1) {
					y[step{t, u, v}] = true
				}
			}
		}
	}
	return y
}

// onFullPaths keeps the steps that lie on a path through all layers to one of the ends.
func onFullPaths(y map[step]bool, m graph.Matching, layers int, ends map[int32]bool) []step {
	var reaches func(s step, direction int) bool
	reaches = func(s step, direction int) bool {
		if direction < 0 && s.layer == 0 || direction > 0 && s.layer == layers-1 {
			return direction < 0 || ends[s.to]
		}
		for next := range y {
			joined := direction > 0 && next.from == m.Mate[s.to] || direction < 0 && next.to == m.Mate[s.from]
			if next.layer == s.layer+direction && joined && reaches(next, direction) {
				return true
			}
		}
		return false
	}
	var kept []step
	for s := range y {
		if reaches(s, -1) && reaches(s, 1) {
			kept = append(kept, s)
		}
	}
	return kept
}

func stepsOfKey(copies []Copy, key int) map[step]bool {
	steps := map[step]bool{}
	for _, c := range copies {
		if int(c.Key) == key {
			steps[step{int(c.Layer), c.U, c.V}] = true
		}
	}
	return steps
}

func TestPrunedFanOutAgreesWithTheDefinition(t *testing.T) {
	keys, unplanned := 0, 0
	for seed := range 1500 {
		r := graphtest.Rand(seed)
		n := 6 + r.IntN(20)
		edges := graphtest.Random(r, n, 4*n, graphtest.Weights(r))
		g, m, sides := graph.NewAdjacency(n, edges), graphtest.RandomMatching(r, n, edges), make([]Side, n)
		for v := range sides {
			sides[v] = Side(r.IntN(2))
		}
		if seed%2 == 0 {
			sides = Partition(m, nil, uint64(seed))
		}
		plan, err := NewPlan(t.Context(), g, m, sides, 3)
		require.NoError(t, err)
		planned, all := plan.FanOut(g, m, sides, 0, plan.Len(), 0), plan.FanOut(g, m, sides, 0, plan.Len(), 1<<20)
		keys, unplanned = keys+plan.Len(), unplanned+len(all)-len(planned)
		for index := range plan.Len() {
			key := plan.Key(index)
			require.True(t, key.Gains())
			y, got, ends := definition(edges, m, func(v int32) Side { return sides[v] }, key), stepsOfKey(all, index), map[int32]bool{}
			for s := range got {
				require.True(t, y[s], "seed %d: %v fails the paper's filter", seed, s)
				ends[s.to] = ends[s.to] || s.layer == len(key.B)-1
			}
			useful := onFullPaths(y, m, len(key.B), ends)
			require.NotEmpty(t, useful, "seed %d", seed)
			for _, s := range useful {
				require.True(t, got[s], "seed %d: %v was pruned", seed, s)
			}
		}
	}
	require.Greater(t, min(keys, unplanned), 300, "the graphs were too easy to show anything")
}

// goodPairs lists every good τ-pair by trying all sequences.
func goodPairs(p Paper) []Key {
	var good []Key
	var extend func(a, b []int32)
	extend = func(a, b []int32) {
		if key := (Key{A: slices.Clone(a), B: slices.Clone(b)}); p.Good(key) {
			good = append(good, key)
		}
		for next := range (p.mostSteps() + 1) * (p.mostSteps() + 1) {
			if len(b) < p.Layers {
				extend(append(a, next/(p.mostSteps()+1)), append(b, next%(p.mostSteps()+1)))
			}
		}
	}
	for first := range p.mostSteps() + 1 {
		extend([]int32{first}, nil)
	}
	return good
}

func TestPaperBuildsExactlyTheLayeredGraphsThatCanHoldAPath(t *testing.T) {
	p := Paper{Grid: 0.25, Layers: 2}
	good, total := goodPairs(p), 0
	for seed := range 120 {
		r := graphtest.Rand(seed)
		edges := graphtest.Random(r, 14, 90, func() float64 { return 0.5 + 8*r.Float64() })
		m := graphtest.RandomMatching(r, 14, edges)
		census, weights := p.NewCensus(m, uint64(seed)), p.NewWeights()
		census.Add(edges)
		weights.Add(edges)
		keys := census.Keys()
		copies, err := keys.FanOut(m, once(edges))
		require.NoError(t, err)
		require.EqualValues(t, len(copies), keys.Copies())
		require.GreaterOrEqual(t, weights.CountKeys(math.Inf(1)), float64(keys.Len()))

		var want, got []map[step]bool
		for class := int32(-10); class < 20; class++ {
			for _, key := range good {
				key.Unit = p.scales().unit(class)
				y, layers := definition(edges, m, func(v int32) Side { return sideIn(uint64(seed), class, v) }, key), map[int]bool{}
				for s := range y {
					layers[s.layer] = true
				}
				if len(layers) == len(key.B) {
					want = append(want, y)
				}
			}
		}
		for index := range keys.Len() {
			require.True(t, p.Good(keys.Key(index)))
			got = append(got, stepsOfKey(copies, index))
		}
		require.ElementsMatch(t, want, got, "seed %d", seed)
		total += len(got)
	}
	require.Greater(t, total, 300)
}

func TestCountKeysCountsEveryGoodPairWhenAllStepsAreFilled(t *testing.T) {
	p := Paper{Grid: 0.2, Layers: 2}
	every := slices.Repeat([]bool{true}, int(p.mostSteps())+2)
	weights := Weights{p.scales(), map[int32]*filled{0: {every, every}}}
	require.EqualValues(t, len(goodPairs(p)), weights.CountKeys(math.Inf(1)))
}

func once(edges []graph.Edge) func(func([]graph.Edge)) error {
	return func(visit func([]graph.Edge)) error {
		visit(edges)
		return nil
	}
}
