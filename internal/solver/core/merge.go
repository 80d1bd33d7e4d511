package core

import (
	"math"
	"slices"

	"example.com/augmatch/graph"
)

// This file lets scans of different edges be merged by ranges of vertices, side by side.

// Offer is an edge that a scan kept at the vertex From.
type Offer struct {
	Rank     uint64
	W        float64
	From, To int32
}

// Shortage is the excess weight of a vertex's worst uncovered edge.
type Shortage struct {
	Vertex int64
	Excess float64
}

// Section is what one scan found at a range of vertices.
type Section struct {
	Best, Random []Offer
	Shortages    []Shortage
	Watched      []graph.Edge
}

// Section returns what the scan found at the vertices from lo up to hi.
func (s *Scan) Section(lo, hi int) Section {
	section := Section{Best: s.best.within(lo, hi)}
	if s.random != nil {
		section.Random = s.random.within(lo, hi)
	}
	for v := lo; v < hi; v++ {
		if bits := s.shortfall[v].Load(); bits != 0 {
			section.Shortages = append(section.Shortages, Shortage{int64(v), math.Float64frombits(bits)})
		}
	}
	section.Watched = slices.DeleteFunc(slices.Clone(s.watched), func(e graph.Edge) bool { return int(e.U) < lo || int(e.U) >= hi })
	return section
}

func (o *offers) within(lo, hi int) []Offer {
	var kept []Offer
	for i := lo * o.each; i < hi*o.each; i++ {
		if slot := o.slots[i]; slot.rank != 0 {
			kept = append(kept, Offer{slot.rank, slot.w, int32(i / o.each), slot.to})
		}
	}
	return kept
}

// Merger gives what a single scan of all edges would have found at a range of vertices.
type Merger struct {
	first        int32
	best, random *offers
	shortfall    []float64
	watched      []graph.Edge
}

// NewMerger merges the sections for the vertices from lo up to hi.
func NewMerger(lo, hi int) *Merger {
	return &Merger{first: int32(lo), best: newOffers(hi-lo, bestOffers), random: newOffers(hi-lo, randomOffers), shortfall: make([]float64, hi-lo)}
}

// Add takes one scan's section in.
func (m *Merger) Add(section Section) {
	for _, o := range section.Best {
		m.best.insert(o.From-m.first, offer{o.Rank, o.W, o.To})
	}
	for _, o := range section.Random {
		m.random.insert(o.From-m.first, offer{o.Rank, o.W, o.To})
	}
	for _, short := range section.Shortages {
		worst := &m.shortfall[short.Vertex-int64(m.first)]
		*worst = max(*worst, short.Excess)
	}
	m.watched = append(m.watched, section.Watched...)
}

// Offers is Scan.Offers for the range.
func (m *Merger) Offers() []graph.Edge {
	edges := m.best.appendEdges(nil, m.first)
	edges = m.random.appendEdges(edges, m.first)
	return append(edges, m.watched...)
}

// Shortfall is Scan.Shortfall for the range.
func (m *Merger) Shortfall() []float64 { return m.shortfall }
