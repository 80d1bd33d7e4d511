package region

import (
	"math"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/kernel/mix"
	"example.com/augmatch/internal/kernel/parallel"
	"example.com/augmatch/internal/kernel/prefetch"
	"example.com/augmatch/internal/kernel/sieve"
	"example.com/augmatch/internal/memory/hugepage"
)

// Choice is what a vertex wants at the start.
type Choice struct {
	graph.Edge         // from the vertex to its choice, which may be graph.Free
	Heaviest   float64 // of all its edges
	Degree     int64
}

// Survey has each vertex choose its heaviest edge. The edges that both ends choose are those that
// the greedy algorithm is sure to take. If given is not nil, a vertex chooses its mate there.
func Survey(a Adjacency, given []int32, seed uint64) []Choice {
	choices := make([]Choice, len(a.Vertices))
	for i, v := range a.Vertices {
		lo, hi := a.Start[i], a.Start[i+1]
		c := Choice{graph.Edge{U: v, V: graph.Free}, heaviestOf(a.Weight[lo:hi]), hi - lo}
		bestTiebreak := uint64(0)
		for k := lo; k < hi; k++ {
			to, w := a.To[k], a.Weight[k]
			if given == nil && w < c.Heaviest || given != nil && to != given[v] {
				continue
			}
			if tiebreak := mix.Pair(seed, v, to); tiebreak >= bestTiebreak {
				bestTiebreak = tiebreak
				c.V = to
				c.W = w
			}
		}
		choices[i] = c
	}
	return choices
}

// Start collects the choices.
type Start struct {
	Price    []float64 // covers every edge
	Load     []uint8
	Matching graph.Matching
}

// NewStart prepares for the choices of n vertices.
func NewStart(n int) Start {
	return Start{hugepage.Make[float64](n), hugepage.Make[uint8](n), emptyMatching(n)}
}

// Add takes choices in. Once it has all, call Finish.
func (s Start) Add(choices []Choice) {
	parallel.Ranges(len(choices), 1<<12, func(lo, hi int) { s.add(choices[lo:hi]) })
}

func (s Start) add(choices []Choice) {
	for i, c := range choices {
		if i%prefetch.Step == 0 {
			ahead := prefetch.Ahead(choices, i)
			prefetch.Targets(s.Price, ahead)
			prefetch.Targets(s.Matching.Mate, ahead)
			prefetch.Targets(s.Matching.Weight, ahead)
		}
		half := c.Heaviest / 2
		s.Price[c.U] = max(half, c.Heaviest-half) // half a denormal may round down
		s.Load[c.U] = loadOf(c.Degree)
		s.Matching.Mate[c.U] = c.V
		s.Matching.Weight[c.U] = c.W
	}
}

// Finish limits the loads, and drops the choices that are not mutual.
func (s Start) Finish() {
	limitLoads(s.Load)

	// All mates must stand until every choice is judged.
	m := s.Matching
	parallel.Ranges(len(m.Mate), 1<<16, func(lo, hi int) {
		for v := lo; v < hi; v++ {
			if v%prefetch.Step == 0 {
				prefetch.Targets(m.Mate, prefetch.Ahead(m.Mate, v))
			}
			isMutual := sieve.Bit(int(m.Mate[max(0, m.Mate[v])]) == v)
			m.Weight[v] = math.Float64frombits(math.Float64bits(m.Weight[v]) & -isMutual)
		}
	})
	parallel.Ranges(len(m.Mate), 1<<16, func(lo, hi int) {
		for v := lo; v < hi; v++ {
			m.Mate[v] |= -int32(sieve.Bit(m.Weight[v] == 0)) // which makes it Free
		}
	})
}
