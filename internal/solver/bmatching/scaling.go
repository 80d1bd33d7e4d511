package bmatching

import (
	"math"
	"slices"

	"example.com/augmatch/internal/kernel/parallel"
	"example.com/augmatch/internal/kernel/prefetch"
)

// This file runs the ε-scaling phases.

// The first increment is a share of the weights' spread, and each is finer than the last.
const (
	coldShare     = 16
	warmShare     = 128
	scalingFactor = 8
)

// scale runs phases until the matching is optimal, or within epsilon of that.
func (m *market) scale(epsilon float64) {
	if len(m.bidders.members) == 0 || m.stop.Raised() {
		return
	}
	m.increment = max(m.lastIncrement(0), m.increment)
	if m.hasUnlikeScales() {
		m.searchForAll()
	}

	for before := math.NaN(); ; {
		m.phase()
		if m.overflowed || m.stop.Raised() {
			return
		}
		weight, pairs := m.weight()
		mean := math.Abs(weight) / float64(max(1, pairs))
		last := m.lastIncrement(mean)
		allowed := epsilon * mean // each pair may be wrong by an increment
		if m.finish(mean, allowed) {
			return
		}

		// The matching is often optimal long before the increment proves it.
		isSame := weight == before || m.grid.isTooFine && math.Abs(weight-before) <= roundingShare*math.Abs(weight)
		if isSame && m.refinePrices(max(last, int64(allowed/2))) && m.finish(mean, allowed) {
			return
		}

		before, m.patience = weight, 0
		m.increment = max(last, m.increment/scalingFactor)
		if allowed > float64(m.increment)/2 {
			m.increment = max(last, int64(0.95*allowed)) // just fine enough to be the last phase
		}
	}
}

// finish turns the prices into a dual if the increment is fine enough, and reports whether it is.
func (m *market) finish(meanWeight, allowed float64) bool {
	switch {
	case m.roundPrices():
	case m.grid.isTooFine && m.increment <= 2*m.lastIncrement(meanWeight):
		m.padPrices(max(m.increment, int64(meanWeight*roundingShare)))
	case float64(m.increment) <= allowed:
		m.padPrices(m.increment)
	default:
		return false
	}
	return true
}

// phase restores ε-complementary slackness for a new increment.
func (m *market) phase() {
	m.bids = 0
	if m.hasSingleSeats() {
		m.loadHolders()
		m.bidSingly(m.releaseLoose())
	} else {
		m.raiseBidders()
		m.dropPairs()
		m.bidAll()
	}

	// An object that was left with room must come down in price.
	for _, v := range m.objects.members {
		m.vertices[v].bids = 0
		if m.hasRoom(v) && m.price[v] > 0 {
			m.nextQueue = append(m.nextQueue, pendingBid{noArc, v})
		}
	}
	if len(m.nextQueue) > 0 && !m.overflowed && !m.stop.Raised() {
		m.storeHolders()
		m.swapRoles()
		m.bidAll()
	}
	if m.reversed && !m.overflowed && !m.stop.Raised() {
		m.swapRoles()
	}
}

// raiseBidders gives each bidder a price that leaves no arc more than an increment above its ends'
// prices, and queues those that have room.
func (m *market) raiseBidders() {
	members := m.bidders.members
	parallel.Ranges(len(members), 1<<12, func(lo, hi int) {
		for _, u := range members[lo:hi] {
			m.vertices[u].bids = 0
			if m.vertices[u].held == 0 {
				m.price[u] = math.MaxInt64
			} else if !m.stop.Raised() {
				m.price[u] = max(m.price[u], m.bestOf(u)-m.increment)
			}
		}
	})

	for _, u := range members {
		if m.hasRoom(u) {
			m.nextQueue = append(m.nextQueue, pendingBid{noArc, u})
		}
	}
}

// dropPairs lowers each object's shares to what the bidders' new prices leave, and evicts
// those that would fall below its own price.
func (m *market) dropPairs() {
	for _, v := range m.objects.members {
		seats := m.seatsOf(v)
		kept := 0
		for _, s := range seats {
			s.share = min(s.share, s.w-m.price[s.to])
			if s.share < m.price[v] {
				m.nextQueue = append(m.nextQueue, pendingBid{arc{s.w, v, s.edge}, s.to})
				continue
			}
			kept++
			raiseSeat(seats[:kept], s)
		}
		m.vertices[v].held = int32(kept)
	}
}

// A bidder with this many bids in a phase is probably part of a long chain.
const manyBids = 32

// bidAll lets the queued bidders bid, and then those that they evict, until none is left.
//
// Once the bids in long chains have cost about as much as a search does, a search takes the next
// bidder. So neither way is ever much worse than the better one.
func (m *market) bidAll() {
	if m.hasSingleSeats() && len(m.nextQueue) > 0 {
		m.bidQueueSingly()
	}
	for len(m.nextQueue) > 0 && !m.overflowed && !m.stop.Raised() {
		m.queue, m.nextQueue = m.nextQueue, m.queue[:0]
		pending := m.queue
		if m.patience > 0 && m.bids > m.patience {
			m.bids, m.increment = 0, max(m.increment, min(m.spread/coldShare, m.increment*scalingFactor))
		}
		if m.chainBids > m.searchAfter {
			m.searchFor(pending[0])
			pending = pending[1:]
		}

		for group := range slices.Chunk(pending, prefetch.Group) {
			if m.overflowed || m.stop.Raised() {
				return
			}
			m.bidTogether(group)
		}
	}
}

func (m *market) searchFor(p pendingBid) {
	const arcsPerBid = 32 // what a search visits in the time of one bid
	m.applyEviction(p)
	m.chainBids = 0
	if m.hasRoom(p.bidder) && m.searchFrom(p.bidder) {
		m.noteSearch(arcsPerBid)
	}
	if m.hasRoom(p.bidder) {
		m.nextQueue = append(m.nextQueue, pendingBid{noArc, p.bidder})
	}
}

// noteSearch learns from the last search how many bids one is worth.
func (m *market) noteSearch(arcsPerBid int) {
	const leastBids = 256
	m.chainBids = 0
	m.searchAfter = (3*m.searchAfter + leastBids + m.search.work/arcsPerBid) / 4
}

// weight returns about how many units the pairs weigh, and their number.
func (m *market) weight() (weight float64, pairs int) {
	for _, v := range m.objects.members {
		pairs += int(m.vertices[v].held)
		if !m.hasHolders {
			for _, s := range m.seatsOf(v) {
				weight += float64(s.w)
			}
		} else if h := m.holders[v]; h.count > 0 {
			weight += float64(m.price[h.bidder] + m.price[v])
		}
	}
	return weight, pairs
}
