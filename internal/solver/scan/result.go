package scan

import (
	"math"
	"slices"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/kernel/exactsum"
	"example.com/augmatch/internal/kernel/parallel"
	"example.com/augmatch/internal/memory"
)

// Result is what a scan found at a range of vertices, or at all.
type Result struct {
	Offers     []graph.Edge // with repeats
	Shortfall  []float64    // by vertex: the most that was noted, or 0
	Excess     []float64    // these add up to Totals.Excess
	Augmenting int64
}

// Append adds the result of the next range of vertices.
func (r *Result) Append(next Result) {
	r.Offers = append(r.Offers, next.Offers...)
	r.Shortfall = append(r.Shortfall, next.Shortfall...)
	r.Excess = append(r.Excess, next.Excess...)
	r.Augmenting += next.Augmenting
}

// SumOf adds up a result's excess.
func SumOf(parts []float64) (sum exactsum.Sum) {
	for _, part := range parts {
		sum.Add(part)
	}
	return sum
}

// Result ends the scan.
func (s *Scan) Result() Result {
	lane := s.join()
	shortfall := make([]float64, len(s.shortfall))
	for v := range shortfall {
		shortfall[v] = math.Float64frombits(s.shortfall[v].Load())
	}
	defer lane.drop()
	return resultOf(lane, shortfall, 0)
}

// resultOf lists a lane's offers. Its vertices are numbered from first.
func resultOf(lane *Lane, shortfall []float64, first int32) Result {
	offers := memory.Make[graph.Edge](len(lane.Best.places) + len(lane.Random.places) + len(lane.Kept))[:0]
	offers = lane.Best.appendEdges(offers, first)
	offers = lane.Random.appendEdges(offers, first)
	return Result{append(offers, lane.Kept...), shortfall, lane.Excess.Parts(), lane.Augmenting}
}

// Section is what one scan sends to the merger of a range of vertices.
type Section struct {
	Best, Random []Offer
	Shortages    []Shortage
	Rest         Result // the totals, which go to the first range
}

// Shortage is a vertex's shortfall, if it has one.
type Shortage struct {
	Vertex int64
	Excess float64
}

// Sections ends the scan, and cuts what it found into equal ranges of vertices.
func (s *Scan) Sections(ranges int) []Section {
	lane := s.join()
	sections := make([]Section, ranges)
	for i := range sections {
		lo, hi := parallel.Share(len(s.shortfall), i, ranges)
		sections[i] = Section{Best: lane.Best.within(lo, hi), Random: lane.Random.within(lo, hi)}
		for v := lo; v < hi; v++ {
			if bits := s.shortfall[v].Load(); bits != 0 {
				sections[i].Shortages = append(sections[i].Shortages, Shortage{int64(v), math.Float64frombits(bits)})
			}
		}
	}
	sections[0].Rest = Result{Offers: lane.Kept, Excess: lane.Excess.Parts(), Augmenting: lane.Augmenting}
	return sections
}

// Merger joins the sections of all scans for one range of vertices.
type Merger struct {
	first     int32
	lane      Lane
	shortfall []float64
}

// NewMerger starts on one of the ranges that Sections made.
func NewMerger(q Quotas, index, ranges int) *Merger {
	lo, hi := parallel.Share(len(q.Best), index, ranges)
	m := &Merger{first: int32(lo), shortfall: make([]float64, hi-lo)}
	m.lane.Best = newOffers(q.Best[lo:hi], false, q.MayRepeat)
	m.lane.Random = newOffers(q.Random[min(lo, len(q.Random)):min(hi, len(q.Random))], false, q.MayRepeat)
	return m
}

// Add takes one scan's section in.
func (m *Merger) Add(section Section) {
	m.lane.Best.take(m.renumbered(section.Best))
	m.lane.Random.take(m.renumbered(section.Random))
	for _, short := range section.Shortages {
		worst := &m.shortfall[short.Vertex-int64(m.first)]
		*worst = max(*worst, short.Excess)
	}
	m.lane.add(Totals{section.Rest.Offers, SumOf(section.Rest.Excess), section.Rest.Augmenting})
}

func (m *Merger) renumbered(offers []Offer) []Offer {
	offers = slices.Clone(offers)
	for i := range offers {
		offers[i].From -= m.first
	}
	return offers
}

// Result returns what one scan of all edges would have found at the range.
func (m *Merger) Result() Result { return resultOf(&m.lane, m.shortfall, m.first) }
