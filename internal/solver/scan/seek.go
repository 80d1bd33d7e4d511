package scan

import (
	"math"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/kernel/mix"
)

// This file is for sources that compute their edges. They have too many to show them all, so the
// scan says what it looks for, and they skip the rest unseen.

// Query is what a dual asks of such a source.
type Query struct {
	Sign     float64 // turns the source's weights into the dual's
	Seed     uint64
	Searches []Search

	// Each random offer is chosen from this many random partners.
	Draws    int
	DrawRank func(graph.Edge) uint64 // 0 if the edge is not wanted

	Watch []int32    // by vertex: a partner whose edge is always offered, or graph.Free; may be nil
	Near  [][2]int32 // by left vertex: a range of partners whose edges are offered if DrawRank wants them; may be nil
}

// Search looks for each vertex's edges of greatest excess.
type Search struct {
	// No edge's excess is above its weight less the prices of its ends. A price of +Inf leaves a vertex out.
	Price []float64
	// Rank returns an edge's exact excess, and its rank, which is 0 if it is not to be offered.
	Rank    func(graph.Edge) (rank uint64, excess float64)
	TieBits uint64 // the part of a rank that does not follow the excess

	Floor     float64 // no edge below this excess is wanted; at most 0
	Tolerance float64 // an edge that beats a vertex's worst offer by no more than this may be skipped
	Grain     float64 // if not 0, every excess is a multiple of it

	// Every weight counts as 0, any edge above the floor will do, and they go among the random offers.
	Unweighted bool
}

// Seeker is one goroutine's part in a search.
type Seeker struct {
	*Search
	query  *Query
	lane   *Lane
	offers *Offers
}

// Query returns what the scan's dual asks for.
func (s *Scan) Query() *Query { return new(s.dual.Query()) }

// Seek calls do with a seeker that no other goroutine has.
func (s *Scan) Seek(q *Query, search *Search, do func(*Seeker)) {
	s.inLane(func(lane *Lane) {
		seeker := Seeker{search, q, lane, lane.Best}
		if search.Unweighted {
			seeker.offers = lane.Random
		}
		do(&seeker)
	})
}

// Scratch returns two lists of a length, which the goroutine may fill as it likes. Unless they are
// new, they hold what it last left there in this search.
func (s *Seeker) Scratch(length int) (a, b []float64, areNew bool) {
	if len(s.lane.scratch) != 2*length {
		s.lane.scratch = make([]float64, 2*length)
	}
	areNew = s.lane.scratchOf != s.Search
	s.lane.scratchOf = s.Search
	return s.lane.scratch[:length], s.lane.scratch[length:], areNew
}

// SeedOf returns a random number of a vertex's own.
func (s *Seeker) SeedOf(v int32) uint64 { return mix.Hash(s.query.Seed, uint64(v)) }

// Quota returns how many offers a vertex makes.
func (s *Seeker) Quota(v int32) int { return int(s.offers.heaps[v].size) }

// Slope is what a weight counts for in an excess.
func (s *Seeker) Slope() float64 {
	if s.Unweighted {
		return 0
	}
	return s.query.Sign
}

// Bar returns the least excess that could get an edge among v's offers. It never falls.
func (s *Seeker) Bar(v int32) float64 {
	switch rank := s.offers.Bar(v); {
	case rank == math.MaxUint64 || math.IsInf(s.Price[v], 1):
		return math.Inf(1)
	case rank == 0 || s.Unweighted:
		return s.Floor
	default:
		return max(s.Floor, unordered(rank&^s.TieBits))
	}
}

// Offer returns the excess of an edge of the source, and offers the edge to both its ends if that is
// above a least. If every edge that reaches the Bar of an end is offered, their order does not matter.
func (s *Seeker) Offer(e graph.Edge, least float64) (excess float64) {
	e.W = s.query.Sign*e.W + 0
	rank, excess := s.Rank(e)
	if rank != 0 && excess > least {
		s.note(e.U, excess)
		s.note(e.V, excess)
		s.offers.Add(e, rank)
	}
	return excess
}

// LaxBar is Bar for a source that searches for one vertex at a time. Only an excess above it need be
// offered, so edges that tie with the vertex's offers can be skipped.
func (s *Seeker) LaxBar(v int32) float64 {
	switch rank := s.offers.Bar(v); {
	case rank == math.MaxUint64 || math.IsInf(s.Price[v], 1) || s.Unweighted && rank >= Urgent:
		return math.Inf(1)
	case rank == 0 || s.Unweighted:
		return s.Floor
	case rank&^s.TieBits == Ordered(0):
		return s.Tolerance
	default:
		worst := unordered(rank | s.TieBits)
		return max(s.Floor, worst+math.Abs(worst)*0x1p-30+s.Tolerance)
	}
}

// OfferAt offers an edge of the source to its end v alone, and returns v's LaxBar, given the last.
func (s *Seeker) OfferAt(v int32, e graph.Edge, bar float64) float64 {
	e.W = s.query.Sign*e.W + 0
	rank, excess := s.Rank(e)
	if rank == 0 || !(excess > bar) {
		return bar
	}
	s.note(v, excess)
	s.offers.insert(Offer{rank, e.W, v, e.U + e.V - v})
	return s.LaxBar(v)
}

// Finish ends the search for v. The edges that were skipped may be uncovered by as much as its last LaxBar.
func (s *Seeker) Finish(v int32, bar float64) {
	if s.Grain > 0 {
		bar = math.Floor(bar/s.Grain) * s.Grain
	}
	if !s.Unweighted {
		s.note(v, bar)
	}
}

func (s *Seeker) note(v int32, excess float64) {
	switch {
	case !(excess > 0):
	case s.Unweighted:
		s.lane.Augmenting++
	default:
		s.lane.NoteShortfall(v, excess)
	}
}

// Urgent is the least rank of a random offer from an unweighted search, which puts those first.
const Urgent = 1 << 63

// Draw makes the random offers that start at u, and offers its watched edge. Its partners are the
// ids from lo up to hi, and edge looks up the edge to one of them.
func (s *Seeker) Draw(u, lo, hi int32, edge func(v int32) (graph.Edge, bool)) {
	q := s.query
	if s.Unweighted || lo == hi || math.IsInf(s.Price[u], 1) {
		return
	}
	if q.Watch != nil && max(u+1, lo) <= q.Watch[u] && q.Watch[u] < hi {
		if e, exists := edge(q.Watch[u]); exists {
			s.lane.Kept = append(s.lane.Kept, e)
		}
	}
	drawn := func(v int32) (e graph.Edge, rank uint64) {
		e, exists := edge(v)
		if !exists || v == u || math.IsInf(s.Price[v], 1) {
			return e, 0
		}
		e.W = q.Sign*e.W + 0
		return e, q.DrawRank(e)
	}
	if q.Near != nil {
		for v := q.Near[u][0]; v < q.Near[u][1]; v++ {
			if e, rank := drawn(v); rank != 0 {
				s.lane.Kept = append(s.lane.Kept, e)
			}
		}
	}
	if q.Draws == 0 {
		return
	}

	for i := range int32(q.Draws) * s.lane.Random.heaps[u].size {
		if e, rank := drawn(lo + int32(mix.Pair(q.Seed, u, ^i)%uint64(hi-lo))); rank != 0 {
			s.lane.Random.Add(e, rank)
		}
	}
}
