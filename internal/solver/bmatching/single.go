package bmatching

import (
	"example.com/augmatch/internal/kernel/prefetch"
	"example.com/augmatch/internal/kernel/sieve"
	"example.com/augmatch/internal/memory/hugepage"
)

// This file bids in a market where every vertex has one seat and few arcs, which is the commonest.
// A bid then needs only the bidder's arcs, the prices, and a record that the object keeps of its
// holder. The market's other lists are brought up to date when the bidding ends.

// mostSingleArcs is the average degree up to which a scan of all arcs beats keeping the best in front.
const mostSingleArcs = 96

// arcsPerSingleBid is what a search visits in the time of such a bid.
const arcsPerSingleBid = 8

// holder is a bidder with all its arcs. The zero value is none.
type holder struct {
	bidder     int32
	first      uint32
	count, won uint16 // of its arcs: how many, and the one that it holds
	bids       uint8
}

// hasSingleSeats reports whether bidSingly applies.
func (m *market) hasSingleSeats() bool {
	return !m.anyShared && !m.bidders.anyHeap && m.bidders.edges <= mostSingleArcs*len(m.bidders.members)
}

// bidSingly is bidAll for such a market.
func (m *market) bidSingly() {
	queue := m.loadHolders()
	var next []holder
	for len(queue) > 0 && !m.overflowed && !m.stop.Raised() {
		if last := len(queue) - 1; m.chainBids > m.searchAfter {
			m.searchSingly(queue[last])
			m.noteSearch(arcsPerSingleBid)
			queue = queue[:last]
		}
		for lo := 0; lo < len(queue); lo += prefetch.Step {
			next = m.bidGroup(queue, lo, next)
		}
		m.bids += len(queue)
		queue, next = next, queue[:0]
	}
	m.storeHolders()
}

// bidGroup lets some bidders from a place in the queue bid, and appends those who must bid again.
func (m *market) bidGroup(queue []holder, lo int, again []holder) []holder {
	const lead = 4
	var objects [prefetch.Step]int32
	var seen, raise [prefetch.Step]int64
	group, arcs, floor := queue[lo:min(len(queue), lo+prefetch.Step)], m.bidders.arcs, m.bidders.floor
	for i := range group {
		if ahead := lo + i + lead; ahead < len(queue) {
			prefetch.Range(arcs[queue[ahead].first:][:queue[ahead].count])
		}
		h := &group[i]
		c := bestTwo(arcs[h.first:][:h.count], m.price)
		h.won = uint16(c.at)
		objects[i] = arcs[h.first+c.at].to
		seen[i] = m.price[objects[i]]
		raise[i] = c.best - m.level(c.best, c.second)
	}
	prefetch.Targets(m.holders, objects[:len(group)])

	for i, h := range group {
		v, offer := objects[i], seen[i]+raise[i]
		switch {
		case raise[i] <= 0:
			m.price[h.bidder] = floor
		case offer < m.price[v]+min(raise[i], m.increment): // another of the group came first
			again = append(again, h)
		default:
			m.chainBids += int(sieve.Bit(h.bids == manyBids))
			h.bids = min(h.bids+1, manyBids)
			if m.holders[v].count > 0 {
				again = append(again, m.holders[v])
			}
			m.holders[v] = h
			m.price[v] = offer
			m.overflowed = m.overflowed || offer > priceLimit
		}
	}
	return again
}

// loadHolders unseats every bidder, and returns those of the queue.
func (m *market) loadHolders() []holder {
	if m.holders == nil {
		m.holders = hugepage.Make[holder](len(m.price))
	}
	record := func(u int32) holder {
		bidder := &m.vertices[u]
		return holder{bidder: u, first: bidder.first, count: uint16(bidder.end - bidder.first)}
	}

	queue := make([]holder, len(m.nextQueue))
	for i, p := range m.nextQueue {
		m.applyEviction(p)
		queue[i] = record(p.bidder)
	}
	m.nextQueue = m.nextQueue[:0]

	for _, v := range m.objects.members {
		m.holders[v] = holder{}
		for _, s := range m.seatsOf(v) {
			m.applyEviction(pendingBid{arc{s.w, v, s.edge}, s.to})
			m.holders[v] = record(s.to)
		}
		m.vertices[v].held = 0
	}
	return queue
}

// storeHolders seats them again, in the order of their arcs.
func (m *market) storeHolders() {
	for _, u := range m.bidders.members {
		m.holders[u] = holder{}
	}
	for _, v := range m.objects.members {
		if h := m.holders[v]; h.count > 0 {
			m.holders[h.bidder] = h
		}
	}
	for _, u := range m.bidders.members {
		m.vertices[u].forgetOrder()
		if h := m.holders[u]; h.count > 0 {
			won := m.remove(u, h.first+uint32(h.won))
			m.price[u] = won.w - m.price[won.to]
			m.seat(u, won)
		}
	}
}

// searchSingly is searchFrom for such a market. It reaches only objects, and goes on from their holders.
func (m *market) searchSingly(root holder) {
	s, arcs := m.beginSearch(), m.bidders.arcs
	scan := func(h holder, from int32, distance, profit int64) {
		if m.bidders.floor != noFloor && distance+profit < s.end.distance {
			s.end = reached{distance + profit, from}
		}
		for at, a := range arcs[h.first:][:h.count] {
			if next := max(distance, distance+profit-m.netValue(a)); next < min(s.end.distance, s.distance[a.to]) {
				s.reach(a.to, next, step{from, uint32(at)})
				s.push(reached{next, a.to})
			}
		}
		s.work += int(h.count)
	}

	// The search ends at an empty object, or at one whose holder comes down to the floor.
	scan(root, root.bidder, 0, max(m.bidders.floor, bestTwo(arcs[root.first:][:root.count], m.price).best))
	for len(s.heap) > 0 && s.heap[0].distance < s.end.distance {
		next := s.pop()
		switch h := m.holders[next.vertex]; {
		case next.distance > s.distance[next.vertex]:
		case h.count == 0:
			s.end = next
		default:
			scan(h, next.vertex, next.distance, m.netValue(arcs[h.first+uint32(h.won)]))
		}
	}
	defer s.clear()
	if s.end.vertex < 0 {
		m.overflowed = true
		return
	}

	for _, v := range s.touched {
		m.price[v] += max(0, s.end.distance-s.distance[v])
		m.overflowed = m.overflowed || m.price[v] > priceLimit
	}
	m.holders[root.bidder] = root
	if leaving := m.holders[s.end.vertex]; leaving.count > 0 {
		m.price[leaving.bidder] = m.bidders.floor
	}
	for v := s.end.vertex; v != root.bidder; v = s.via[v].from {
		m.holders[v] = m.holders[s.via[v].from]
		m.holders[v].won = uint16(s.via[v].at)
	}
}
