package bmatching

import "example.com/augmatch/internal/kernel/prefetch"

// This file has bidders bid in groups. Each step is a loop of its own, so that they wait for
// memory together.

// call asks a bidder to bid. If it was driven out of a seat, it learns that only now, which
// saves a visit to its memory.
type call struct {
	lost   arc
	bidder int32
}

// noArc is what a call without a loss carries.
var noArc = arc{edge: -1}

// answer takes in a call's loss.
func (m *market) answer(c call) {
	if c.lost.edge == noArc.edge {
		return
	}
	m.vertices[c.bidder].held--
	m.giveBack(c.bidder, c.lost)
	if m.vertices[c.bidder].order == inHeap {
		m.raiseLast(c.bidder)
	}
}

// bidTogether answers at most prefetch.Group calls.
func (m *market) bidTogether(calls []call) {
	bidders := m.gather(calls)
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

// gather takes in the calls' losses, and returns their distinct bidders.
func (m *market) gather(calls []call) []int32 {
	sum, arcs := int32(0), m.bidders.arcs
	for _, c := range calls {
		sum += m.vertices[c.bidder].held + int32(m.price[c.bidder])
	}
	for _, c := range calls {
		bidder := &m.vertices[c.bidder]
		sum += arcs[max(1, bidder.first)-1].to + arcs[min(bidder.end, bidder.first+fewestInFront-1)].to
	}
	prefetch.Keep(sum)

	bidders := m.group[:0]
	for _, c := range calls {
		m.answer(c)
		if !m.isCalled[c.bidder] {
			m.isCalled[c.bidder] = true
			bidders = append(bidders, c.bidder)
		}
	}
	for _, u := range bidders {
		m.isCalled[u] = false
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
