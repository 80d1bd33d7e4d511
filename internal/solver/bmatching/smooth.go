package bmatching

import (
	"math/bits"

	"example.com/augmatch/internal/kernel/parallel"
	"example.com/augmatch/internal/kernel/sieve"
)

// This file finds first prices for a market in which both sides have many seats.
//
// While the increment is coarse, each bid there outdates hundreds of others. So those phases are
// replaced by a smooth problem, in which an edge is held by a share that rises from 0 to 1 as its
// excess over the prices crosses a ramp. Once the prices balance that, the ramp is halved, and the
// edges far from it are settled. Nothing of this is trusted: poor prices only cost bids.

// ManySeats is how many seats the vertices of each side must exceed on average.
const ManySeats = 4

const (
	fewestOnRamp = 4  // edges for each vertex; with fewer, the problem is no longer smooth
	keptRamps    = 3  // an edge that is this many ramps from its prices is settled
	mostPasses   = 96 // over all edges, or as much work
	mostWorkers  = 4  // each holds a load for every vertex
)

// Excesses are kept to smoothBits, which leaves a ramp narrower than finestRamp too few.
const (
	smoothBits = 28
	finestRamp = 256
)

// openArc is an edge that is not settled, with its excess over the market's prices.
type openArc struct{ to, excess int32 }

type smoother struct {
	*market
	shift int // of the market's units, to get those of the ramp
	ramp  int64

	arcs []openArc
	ends []uint32 // of each bidder's arcs
	work int      // in arcs visited

	// By vertex.
	room        []int64 // the seats that no settled edge holds
	moved, last []int32 // the change from the market's price, and its last step

	loads [][]load // by worker and vertex

	level     int64 // is yet to be added to the objects' prices, and taken off the bidders'
	lastLevel int64 // its last step
}

func (m *market) members() int64 { return int64(len(m.bidders.members) + len(m.objects.members)) }

func (m *market) hasManySeats() bool {
	seats := min(m.bidders.contested, m.objects.contested)
	return seats > ManySeats*max(len(m.bidders.members), len(m.objects.members))
}

// smooth sets the objects' prices, and an increment that suits how wrong they may be.
func (m *market) smooth() {
	s := m.newSmoother()
	finest := max(finestRamp, int64(1)<<m.grid.shift>>s.shift) // within a step, the weights tie
	for sweeps := 0; s.work < mostPasses*m.bidders.edges && !m.stop.Raised(); {
		onRamp, isBalanced := s.balance(&sweeps)
		s.commit()
		if !isBalanced {
			s.reopen() // an edge may have been settled too soon
			continue
		}
		if onRamp < fewestOnRamp*m.members() || s.ramp <= finest {
			break
		}
		s.ramp, sweeps = s.ramp/2, 0
		s.settle()
	}
	m.increment = s.ramp << s.shift / 4
	m.patience = len(m.bidders.seats)/2 + 1
}

func (m *market) newSmoother() *smoother {
	n := len(m.price)
	s := &smoother{
		market: m, shift: max(0, bits.Len64(uint64(m.spread))-smoothBits),
		arcs: make([]openArc, m.bidders.edges), ends: make([]uint32, len(m.bidders.members)),
		room: make([]int64, n), moved: make([]int32, n), last: make([]int32, n),
	}
	for range min(mostWorkers, parallel.Workers()) {
		s.loads = append(s.loads, make([]load, n))
	}
	s.ramp = max(1, m.spread>>s.shift/2)
	for _, u := range m.bidders.members {
		m.price[u] = m.bestOf(u)
	}
	s.reopen()
	return s
}

// reopen settles every edge afresh.
func (s *smoother) reopen() {
	for v := range s.room {
		s.room[v] = int64(s.vertices[v].most)
	}
	arcs, kept, far := s.arcs[:s.bidders.edges], uint32(0), keptRamps*s.ramp
	for i, u := range s.bidders.members {
		for _, a := range s.arcsOf(u) {
			excess := (s.netValue(a) - s.price[u]) >> s.shift
			arcs[kept] = openArc{a.to, int32(excess)}
			kept += s.staysOpen(u, a.to, excess, far)
		}
		s.ends[i] = kept
	}
	s.arcs = arcs[:kept]
	s.work += s.bidders.edges
	clear(s.moved)
}

// settle drops the edges that are far from the ramp.
func (s *smoother) settle() {
	arcs, moved, first, kept, far := s.arcs, s.moved, uint32(0), uint32(0), keptRamps*s.ramp
	for i, u := range s.bidders.members {
		own := int64(moved[u])
		for _, a := range arcs[first:s.ends[i]] {
			excess := int64(a.excess) - own - int64(moved[a.to])
			arcs[kept] = openArc{a.to, int32(excess)}
			kept += s.staysOpen(u, a.to, excess, far)
		}
		first, s.ends[i] = s.ends[i], kept
	}
	s.arcs = arcs[:kept]
	clear(s.moved)
	clear(s.last)
}

// staysOpen returns 1 if an edge is near the ramp. One that is far above it takes its seats.
func (s *smoother) staysOpen(u, v int32, excess, far int64) uint32 {
	if excess > far {
		s.room[u]--
		s.room[v]--
	}
	return uint32(sieve.Bit(uint64(excess+far) <= uint64(2*far)))
}

// commit adds the moves to the market's prices. The objects have seats to spare if either side
// has, so the level is that at which the cheapest costs nothing.
func (s *smoother) commit() {
	for v, change := range s.moved {
		s.price[v] += int64(change) << s.shift
	}
	least := s.price[s.objects.members[0]]
	for _, v := range s.objects.members {
		least = min(least, s.price[v])
	}
	for _, v := range s.objects.members {
		s.price[v] -= least
	}
	for _, u := range s.bidders.members {
		s.price[u] += least
	}
	s.level = 0
}
