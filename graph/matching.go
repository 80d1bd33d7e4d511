package graph

import (
	"iter"
	"math"
	"slices"
)

// Free is the mate of an unmatched vertex.
const Free int32 = -1

// Matching is a set of edges that share no vertex, stored by vertex.
type Matching struct {
	Mate   []int32   // the partner of each vertex, or Free
	Weight []float64 // the weight of each vertex's matched edge, or 0
}

// NewMatching returns the empty matching on n vertices.
func NewMatching(n int) Matching {
	return Matching{slices.Repeat([]int32{Free}, n), make([]float64, n)}
}

// Clone returns an independent copy.
func (m Matching) Clone() Matching {
	return Matching{slices.Clone(m.Mate), slices.Clone(m.Weight)}
}

// Grown returns m with free vertices appended until it has at least n. As with append, the
// result may share memory with m.
func (m Matching) Grown(n int) Matching {
	for len(m.Mate) < n {
		m.Mate, m.Weight = append(m.Mate, Free), append(m.Weight, 0)
	}
	return m
}

// Add matches e, first removing the matched edges at its two ends.
func (m Matching) Add(e Edge) {
	m.Remove(e.U)
	m.Remove(e.V)
	m.Mate[e.U], m.Mate[e.V] = e.V, e.U
	m.Weight[e.U], m.Weight[e.V] = e.W, e.W
}

// AddIfFree matches e if both its ends are free, and reports whether it did.
func (m Matching) AddIfFree(e Edge) bool {
	if m.Mate[e.U] != Free || m.Mate[e.V] != Free {
		return false
	}
	m.Add(e)
	return true
}

// Remove frees v and its mate, if it has one.
func (m Matching) Remove(v int32) {
	if mate := m.Mate[v]; mate != Free {
		m.Mate[v], m.Mate[mate] = Free, Free
		m.Weight[v], m.Weight[mate] = 0, 0
	}
}

// Edges yields each matched edge once, with U < V, by rising U.
func (m Matching) Edges() iter.Seq[Edge] {
	return func(yield func(Edge) bool) {
		for u, v := range m.Mate {
			if int32(u) < v && !yield(Edge{int32(u), v, m.Weight[u]}) {
				return
			}
		}
	}
}

// Size returns the number of matched edges.
func (m Matching) Size() int {
	ends := 0
	for _, mate := range m.Mate {
		ends += int(uint32(^mate) >> 31)
	}
	return ends / 2
}

// Total returns the weight of the matching.
func (m Matching) Total() float64 {
	var total Sum
	for u, v := range m.Mate {
		// The higher end adds zero, which is cheaper than a branch.
		isLower := uint64((int64(u) - int64(v)) >> 63)
		total = total.plus(math.Float64frombits(math.Float64bits(m.Weight[u]) & isLower))
	}
	sum := total // taking the address of that would keep it out of the registers
	return sum.Value()
}

// Sum adds weights with Neumaier's compensation, so that the error does not grow
// with their number. The zero value is an empty sum.
type Sum struct{ rounded, lost float64 }

// Add adds x.
func (s *Sum) Add(x float64) { *s = s.plus(x) }

// AddAll adds each number in turn.
func (s *Sum) AddAll(numbers []float64) {
	sum := *s // a copy stays in registers
	for _, x := range numbers {
		sum = sum.plus(x)
	}
	*s = sum
}

func (s Sum) plus(x float64) Sum {
	next := s.rounded + x
	fromX := next - s.rounded
	return Sum{next, s.lost + ((s.rounded - (next - fromX)) + (x - fromX))}
}

// Value returns the sum, which is infinite if it overflowed.
func (s *Sum) Value() float64 {
	if math.IsInf(s.rounded, 0) {
		return s.rounded
	}
	return s.rounded + s.lost
}
