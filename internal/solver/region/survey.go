package region

import (
	"cmp"
	"math"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/kernel/mix"
	"example.com/augmatch/internal/kernel/parallel"
	"example.com/augmatch/internal/kernel/prefetch"
	"example.com/augmatch/internal/kernel/sieve"
	"example.com/augmatch/internal/memory/hugepage"
)

// Choices is what some vertices want at the start.
type Choices struct {
	Wanted   []Link    // from a vertex to its choice, which may be graph.Free
	Heaviest []float64 // of all its edges
	Load     []uint8
	Given    []float64 // the weight of the choice, if it was given and so need not be the heaviest
}

// Reset empties the lists, and keeps their memory.
func (c *Choices) Reset() { *c = Choices{c.Wanted[:0], c.Heaviest[:0], c.Load[:0], c.Given[:0]} }

// Survey has each vertex choose its heaviest edge. The edges that both ends choose are those that
// the greedy algorithm is sure to take. If given is not nil, a vertex chooses its mate there.
func (c *Choices) Survey(a Adjacency, given []int32, seed uint64) {
	for i, v := range a.Vertices {
		lo, hi := a.Start[i], a.Start[i+1]
		heaviest := heaviestOf(a.Weight[lo:hi])
		choice, weight, bestTiebreak := graph.Free, 0.0, uint64(0)
		for k := lo; k < hi; k++ {
			to, w := a.To[k], a.Weight[k]
			if given == nil && w < heaviest || given != nil && to != given[v] {
				continue
			}
			if tiebreak := mix.Pair(seed, v, to); tiebreak >= bestTiebreak {
				bestTiebreak = tiebreak
				choice = to
				weight = w
			}
		}

		c.Wanted = append(c.Wanted, Link{v, choice})
		c.Heaviest = append(c.Heaviest, heaviest)
		c.Load = append(c.Load, loadOf(hi-lo))
		if given != nil {
			c.Given = append(c.Given, weight)
		}
	}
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
func (s Start) Add(c Choices) {
	parallel.Ranges(len(c.Wanted), 1<<12, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			if i%prefetch.Step == 0 {
				ahead := prefetch.Ahead(c.Wanted, i)
				prefetch.Targets(s.Price, ahead)
				prefetch.Targets(s.Matching.Mate, ahead)
				prefetch.Targets(s.Load, ahead)
			}
			v := c.Wanted[i].U
			s.Price[v] = c.Heaviest[i] // until Finish
			s.Load[v] = c.Load[i]
			s.Matching.Mate[v] = c.Wanted[i].V
		}
	})
	for i, weight := range c.Given {
		s.Matching.Weight[c.Wanted[i].U] = weight
	}
}

// Finish limits the loads, sets the prices, and drops the choices that are not mutual.
func (s Start) Finish() {
	limitLoads(s.Load)

	// All mates must stand until every choice is judged.
	m := s.Matching
	parallel.Ranges(len(m.Mate), 1<<16, func(lo, hi int) {
		for v := lo; v < hi; v++ {
			if v%prefetch.Step == 0 {
				prefetch.Targets(m.Mate, prefetch.Ahead(m.Mate, v))
			}
			heaviest := s.Price[v]
			s.Price[v] = max(heaviest/2, heaviest-heaviest/2) // half a denormal may round down

			isMutual := sieve.Bit(m.Mate[v] != graph.Free) & sieve.Bit(int(m.Mate[max(0, m.Mate[v])]) == v)
			m.Weight[v] = math.Float64frombits(math.Float64bits(cmp.Or(m.Weight[v], heaviest)) & -isMutual)
		}
	})
	parallel.Ranges(len(m.Mate), 1<<16, func(lo, hi int) {
		for v := lo; v < hi; v++ {
			m.Mate[v] |= -int32(sieve.Bit(m.Weight[v] == 0)) // which makes it Free
		}
	})
}
