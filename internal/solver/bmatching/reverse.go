package bmatching

import "math"

// This file swaps the roles of the two sides, for the reverse auction. Only the pairs
// that have changed cost a scan of their ends' arcs.

// vacate empties every seat. The objects keep their prices.
func (m *market) vacate() {
	for _, v := range m.objects.members {
		for _, s := range m.seatsOf(v) {
			m.giveBack(s.to, arc{s.w, v, s.edge})
		}
		m.vertices[v].held = 0
	}
	for _, u := range m.bidders.members {
		m.vertices[u].held = 0
		m.vertices[u].forgetOrder()
	}
}

func (m *market) markHeld() {
	for _, v := range m.objects.members {
		for _, s := range m.seatsOf(v) {
			m.held[s.edge] = true
		}
	}
}

// swapRoles makes the objects bid and the bidders be bid for, with the same pairs.
func (m *market) swapRoles() {
	m.markHeld()
	count := make([]int32, len(m.objects.members))
	for i, v := range m.objects.members {
		count[i] = m.vertices[v].held
	}
	m.vacate()

	m.bidders, m.objects = m.objects, m.bidders
	m.reversed = !m.reversed
	if m.bidders.arcs == nil {
		m.mirrorArcs()
	}

	for i, u := range m.bidders.members {
		bidder := &m.vertices[u]
		bidder.held = count[i]
		if bidder.held == 0 || m.stop.Raised() {
			continue
		}

		m.removeHeld(u)
		for _, s := range m.bidders.seats[bidder.seats:][:bidder.held] {
			m.place(s.to, seat{s.w - s.share, arc{s.w, u, s.edge}})
			m.held[s.edge] = false
		}
	}
}

// mirrorArcs lists the bidders' arcs from those of the other side.
func (m *market) mirrorArcs() {
	m.bidders.makeArcs()
	for _, v := range m.objects.members {
		for _, a := range m.objects.arcs[m.vertices[v].first:m.vertices[v].end] {
			m.giveBack(a.to, arc{a.w, v, a.edge})
		}
	}
}

// removeHeld takes a bidder's pairs out of its arcs. Those that it held when it last was a bidder
// were the last to be given back, so it looks there first.
func (m *market) removeHeld(u int32) {
	bidder := &m.vertices[u]
	at, step := bidder.first, uint32(1)
	if bidder.usesHeap() {
		at, step = bidder.end-1, math.MaxUint32
	}
	for left := bidder.held; left > 0; at += step {
		if m.held[m.bidders.arcs[at].edge] {
			m.remove(u, at)
			left--
		}
	}
}
