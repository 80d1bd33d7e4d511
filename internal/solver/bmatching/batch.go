package bmatching

import "example.com/augmatch/internal/kernel/prefetch"

// This file has bidders bid in groups. Each step is a loop of its own, so that they wait for
// memory together.

// pendingBid is a bidder in the queue. If it was evicted, its own record changes only when it leaves
// the queue, which saves a cache miss.
type pendingBid struct {
	lost   arc
	bidder int32
}

// noArc is the loss of a bidder that was not evicted.
var noArc = arc{edge: -1}

// applyEviction returns the lost arc to its bidder.
func (m *market) applyEviction(p pendingBid) {
	if p.lost.edge == noArc.edge {
		return
	}
	m.vertices[p.bidder].held--
	m.giveBack(p.bidder, p.lost)
	if m.vertices[p.bidder].order == inHeap {
		m.raiseLast(p.bidder)
	}
}

// bidTogether lets at most prefetch.Group bidders bid.
func (m *market) bidTogether(pending []pendingBid) {
	bidders := m.dequeue(pending)
	m.chooseTogether(bidders)

	for i, u := range bidders {
		bidder := &m.vertices[u]
		if bidder.bids < manyBids {
			bidder.bids++
		} else {
			m.chainBids++
		}

		switch {
		case m.overflowed || bidder.held == bidder.most:
		case bidder.usesHeap():
			m.bidByHeap(u)
		default:
			m.bidByScan(u, m.choices[i])
		}
	}
	m.bids += len(bidders)
}

// dequeue applies the evictions, and returns the distinct bidders.
func (m *market) dequeue(pending []pendingBid) []int32 {
	sum, arcs := int32(0), m.bidders.arcs
	for _, p := range pending {
		sum += m.vertices[p.bidder].held + int32(m.price[p.bidder])
	}
	for _, p := range pending {
		bidder := &m.vertices[p.bidder]
		sum += arcs[max(1, bidder.first)-1].to + arcs[min(bidder.end, bidder.first+fewestInFront-1)].to
	}
	prefetch.Keep(sum)

	bidders := m.group[:0]
	for _, p := range pending {
		m.applyEviction(p)
		if !m.inGroup[p.bidder] {
			m.inGroup[p.bidder] = true
			bidders = append(bidders, p.bidder)
		}
	}
	for _, u := range bidders {
		m.inGroup[u] = false
	}
	return bidders
}

// chooseTogether makes the first choice of each bidder that has no heap, and fetches its object.
func (m *market) chooseTogether(bidders []int32) {
	stale := m.stale[:0]
	for i, u := range bidders {
		m.choices[i] = choice{second: unknown}
		if !m.vertices[u].usesHeap() {
			m.choices[i] = m.chooseInFront(u)
		}
	}
	for i, u := range bidders {
		if m.choices[i].second < m.vertices[u].ceiling {
			stale = append(stale, int32(i))
		}
	}

	const arcsPerLine = 4
	sum, arcs := int32(0), m.bidders.arcs
	for _, i := range stale {
		bidder := &m.vertices[bidders[i]]
		for at := bidder.first; at < bidder.end; at += arcsPerLine {
			sum += arcs[at].to
		}
	}
	for _, i := range stale {
		m.choices[i] = m.reorder(bidders[i])
	}

	for _, c := range m.choices[:len(bidders)] {
		sum += m.vertices[arcs[c.at].to].held
	}
	for _, c := range m.choices[:len(bidders)] {
		if v := arcs[c.at].to; !m.isBidder(v) {
			sum += m.objects.seats[m.vertices[v].seats].to
		}
	}
	prefetch.Keep(sum)
}
