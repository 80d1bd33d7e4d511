package region

import (
	"slices"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/kernel/mix"
)

// Choices is what a range of vertices must know of those that some blocks have made at the start.
type Choices struct {
	Own      []Link    // from a vertex of the range to its choice, which may be graph.Free
	Heaviest []float64 // of all that vertex's edges
	Load     []uint8
	Given    []float64 // the weight of its choice, if that was given and so need not be the heaviest

	Received []Link // from any vertex to its choice in the range
}

// Survey is the choices of some blocks.
type Survey struct {
	Ranges  Ranges
	ByRange []Choices
	Loads   LoadCounts
}

// Reset empties the lists, and keeps their memory.
func (s *Survey) Reset(ranges Ranges) {
	*s = Survey{Ranges: ranges, ByRange: slices.Grow(s.ByRange[:0], ranges.Count)[:ranges.Count]}
	for i, c := range s.ByRange {
		s.ByRange[i] = Choices{c.Own[:0], c.Heaviest[:0], c.Load[:0], c.Given[:0], c.Received[:0]}
	}
}

// Add has each vertex choose its heaviest edge. The edges that both ends choose are those that
// the greedy algorithm is sure to take. If given is not nil, a vertex chooses its mate there.
func (s *Survey) Add(a Adjacency, given []int32, seed uint64) {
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

		s.Loads[loadOf(hi-lo)]++
		c := &s.ByRange[s.Ranges.Of(v)]
		c.Own = append(c.Own, Link{v, choice})
		c.Heaviest = append(c.Heaviest, heaviest)
		c.Load = append(c.Load, loadOf(hi-lo))
		if given != nil {
			c.Given = append(c.Given, weight)
		}
		if choice != graph.Free {
			chosen := &s.ByRange[s.Ranges.Of(choice)]
			chosen.Received = append(chosen.Received, Link{v, choice})
		}
	}
}

// Start returns a range's first pairs, prices that cover every edge, and its loads up to a limit.
func (r Ranges) Start(index int, choices []Choices, limit uint8) (s Solution, loads []uint8) {
	first, end := r.Span(index)
	s, loads = newSolution(end-first), make([]uint8, end-first)
	wanted, weights := slices.Clone(s.Matching.Mate), make([]float64, end-first)
	for _, c := range choices {
		for i, own := range c.Own {
			at, heaviest := own.U-first, c.Heaviest[i]
			s.Price[at] = max(heaviest/2, heaviest-heaviest/2) // half a denormal may round down
			loads[at] = min(c.Load[i], limit)
			wanted[at] = own.V
			weights[at] = heaviest
		}
		for i, weight := range c.Given {
			weights[c.Own[i].U-first] = weight
		}
	}

	for _, c := range choices {
		for _, other := range c.Received {
			if at := other.V - first; wanted[at] == other.U {
				s.Matching.Mate[at] = other.U
				s.Matching.Weight[at] = weights[at]
			}
		}
	}
	return s, loads
}
