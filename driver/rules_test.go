package driver

import (
	"errors"
	"fmt"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/augmatch/internal/families/graphtest"
)

// allocation is a small problem under every rule, in the form that brute force needs. Its weights
// are whole numbers of a unit, so that brute force sees ties that floats may not.
type allocation struct {
	options                  Options
	edges                    []Edge
	units                    []int
	unit                     float64
	capacity, minimum        map[string]int
	forbidden, fixed, toKeep uint // a bit for each edge
	changeCost               int
}

func newAllocation(r *rand.Rand) allocation {
	a := allocation{capacity: map[string]int{}, minimum: map[string]int{}}
	o := &a.options
	*o = Options{Bipartite: r.IntN(3) > 0, Objective: []Objective{MaxWeight, MostPairs, MinCost}[r.IntN(3)], Lottery: r.IntN(4) == 0, Seed: r.Uint64()}
	a.unit = []float64{1, 1, 0.1, 1e-7, 1e9}[r.IntN(5)]
	a.drawEdges(r)
	a.drawLimits(r)

	choose := func(oneIn int) (set uint, pairs Pairs) {
		if r.IntN(2) == 0 {
			return 0, pairs
		}
		pairs.List = []Edge{}
		for i, e := range a.edges {
			if r.IntN(oneIn) == 0 {
				set |= 1 << i
				pairs.List = append(pairs.List, e)
			}
		}
		return set, pairs
	}
	a.forbidden, o.Forbid = choose(7)
	a.fixed, o.Fixed = choose(9)
	a.toKeep, o.Keep = choose(3)
	if o.Keep.isGiven() {
		a.changeCost = max(0, r.IntN(6)-2)
		o.ChangeCost = float64(a.changeCost) * a.unit
	}
	return a
}

func (a *allocation) drawEdges(r *rand.Rand) {
	spread := []int{2, 5, 40}[r.IntN(3)]
	for range 1 + r.IntN(14) {
		u, v := r.IntN(7), r.IntN(7)
		if a.options.Bipartite {
			u, v = u%4, 4+v%4
		}
		e := Edge{Source: strconv.Itoa(min(u, v)), Target: strconv.Itoa(max(u, v))}
		if u != v && a.place(e) < 0 {
			a.units = append(a.units, r.IntN(2*spread)-spread/2)
			e.Weight = float64(a.units[len(a.units)-1]) * a.unit
			a.edges = append(a.edges, e)
		}
	}
}

func (a *allocation) drawLimits(r *rand.Rand) {
	o := &a.options
	hasCapacities, hasMinimums := o.Bipartite && r.IntN(3) > 0, r.IntN(2) == 0
	o.CapacityOf, o.MinimumOf = ByName{map[string]int{}, map[string]int{}}, ByName{map[string]int{}, map[string]int{}}
	for i, e := range a.edges {
		for end, name := range []string{e.Source, e.Target} {
			if _, isDrawn := a.capacity[name]; isDrawn {
				continue
			}
			capacities, minimums := o.CapacityOf.Left, o.MinimumOf.Left
			if end == 1 && o.Bipartite {
				capacities, minimums = o.CapacityOf.Right, o.MinimumOf.Right
			}
			a.capacity[name] = 1
			if hasCapacities && i > 0 { // the first edge gives each side a seat
				a.capacity[name] = []int{0, 1, 1, 2, 2, 2, 3, 1000}[r.IntN(8)]
				capacities[name] = a.capacity[name]
			}
			if hasMinimums && r.IntN(2) == 0 {
				a.minimum[name] = min(a.capacity[name], 1+r.IntN(4)/3)
				minimums[name] = a.minimum[name]
			}
		}
	}
}

func (a allocation) place(pair Edge) int {
	return slices.IndexFunc(a.edges, func(e Edge) bool {
		return e.Source == pair.Source && e.Target == pair.Target || e.Source == pair.Target && e.Target == pair.Source
	})
}

// merit returns what counts in a choice of edges, the weightiest first, or nil if the choice breaks a rule.
func (a allocation) merit(chosen uint) []int {
	if chosen&a.forbidden != 0 || chosen&a.fixed != a.fixed {
		return nil
	}
	gain, load := 0, map[string]int{}
	for i, e := range a.edges {
		if chosen>>i&1 == 1 {
			gain += int(a.options.problem().Gain(float64(a.units[i])))
			load[e.Source]++
			load[e.Target]++
		}
	}
	for name, capacity := range a.capacity {
		if load[name] > capacity || load[name] < a.minimum[name] {
			return nil
		}
	}

	kept := bits.OnesCount(chosen & a.toKeep)
	merit := []int{0, gain + a.changeCost*kept, 0}
	if a.options.Objective != MaxWeight {
		merit[0] = bits.OnesCount(chosen)
	}
	if a.changeCost == 0 {
		merit[2] = kept
	}
	return merit
}

func (a allocation) best() (best []int) {
	for chosen := range uint(1) << len(a.edges) {
		if merit := a.merit(chosen); slices.Compare(merit, best) > 0 {
			best = merit
		}
	}
	return best
}

// with returns the path of a file that has a choice of edges.
func (a allocation) with(t *testing.T, chosen uint) string {
	t.Helper()
	var text []byte
	for i, e := range a.edges {
		if chosen>>i&1 == 1 {
			text = fmt.Appendln(text, e.Source, e.Target)
		}
	}
	return writeFile(t, "other", text)
}

func TestRulesTogetherAgainstBruteForce(t *testing.T) {
	solved, short := 0, 0
	for seed := range 500 {
		r := graphtest.Rand(seed)
		a := newAllocation(r)
		best := a.best()
		result, err := Solve(t.Context(), Edges(a.edges), a.options)
		require.Equal(t, best == nil, err != nil, "seed %d: %v", seed, err)
		if err != nil {
			if errors.Is(err, ErrShortage) {
				short++
			}
			continue
		}
		solved++

		chosen, total := uint(0), 0.0
		for pair := range result.Pairs() {
			chosen |= 1 << a.place(pair)
			total += pair.Weight
			require.Equal(t, a.edges[a.place(pair)].Weight, pair.Weight, "seed %d", seed)
		}
		require.Equal(t, best, a.merit(chosen), "seed %d", seed)
		require.True(t, result.Summary.Certified, "seed %d", seed)
		require.InDelta(t, total, result.Summary.Weight, 1e-12*max(1, math.Abs(total)), "seed %d", seed)
		if a.options.Keep.isGiven() {
			require.Equal(t, bits.OnesCount(chosen&a.toKeep), *result.Summary.Kept, "seed %d", seed)
		}

		_, err = Verify(t.Context(), Edges(a.edges), a.options, Claim{Result: result, Epsilon: new(0.0)})
		require.NoError(t, err, "seed %d", seed)
		a.requireOthersRefused(t, r, chosen, writeFile(t, "proof", []byte(stored(t, result)[1])))
	}
	require.Greater(t, solved, 200)
	require.Greater(t, short, 30)
}

// requireOthersRefused tries the certificate on choices near the best.
func (a allocation) requireOthersRefused(t *testing.T, r *rand.Rand, best uint, proof string) {
	t.Helper()
	for i := 0; i < 3 && len(a.edges) > 0; i++ {
		other := best ^ 1<<r.IntN(len(a.edges)) ^ uint(i%2)<<r.IntN(len(a.edges))
		if slices.Compare(a.merit(other), a.merit(best)) < 0 {
			_, err := Verify(t.Context(), Edges(a.edges), a.options, Claim{Matching: a.with(t, other), Certificate: proof, Epsilon: new(0.0)})
			require.Error(t, err, "%+v accepts %b for %b", a, other, best)
		}
	}
}
