package bmatching

import "slices"

// This file swaps the roles of the two sides, for the reverse auction. It costs O(m).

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

		arcs := m.arcsOf(u)
		if bidder.usesHeap() {
			bidder.end = bidder.first
			for _, a := range arcs {
				m.giveBackIfOpen(u, a)
			}
		} else {
			bidder.first = bidder.end
			for _, a := range slices.Backward(arcs) {
				m.giveBackIfOpen(u, a)
			}
		}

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

func (m *market) giveBackIfOpen(u int32, a arc) {
	if !m.held[a.edge] {
		m.giveBack(u, a)
	}
}
