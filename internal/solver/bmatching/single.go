package bmatching

import (
	"example.com/augmatch/internal/kernel/parallel"
	"example.com/augmatch/internal/kernel/prefetch"
	"example.com/augmatch/internal/kernel/sieve"
	"example.com/augmatch/internal/memory"
)

// This file bids in a market where every vertex has one seat and few arcs, which is the commonest.
// A bid then needs only the bidder's arcs, the prices, and a record that the object keeps of its
// holder. The market's seats stay empty for as long as such phases follow each other.

// mostSingleArcs is the average degree up to which a scan of all arcs beats keeping the best in front.
const mostSingleArcs = 96

// arcsPerSingleBid is what a search visits in the time of such a bid.
const arcsPerSingleBid = 8

// holder is a bidder with all its arcs. The zero value is none.
// With at most four fields, it is kept in registers.
type holder struct {
	bidder int32
	span
	won  uint16 // the arc that it holds
	bids uint16
}

// span says where a bidder's arcs are.
type span struct{ first, count uint32 }

// hasSingleSeats reports whether bidSingly applies.
func (m *market) hasSingleSeats() bool {
	return !m.anyShared && !m.bidders.anyHeap && m.bidders.edges <= mostSingleArcs*len(m.bidders.members)
}

// bidSingly is bidAll for such a market.
func (m *market) bidSingly(queue []holder) {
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
	for _, v := range m.objects.members {
		m.vertices[v].held = int32(min(1, m.holders[v].count))
	}
}

// bidQueueSingly is bidSingly for the market's own queue, and ends with the seats in place.
func (m *market) bidQueueSingly() {
	m.loadHolders()
	queue := make([]holder, len(m.nextQueue))
	for i, p := range m.nextQueue {
		queue[i] = m.holderFor(p.bidder)
	}
	m.nextQueue = m.nextQueue[:0]
	m.bidSingly(queue)
	m.storeHolders()
}

func (m *market) arcsAt(h holder) []arc { return m.bidders.arcs[h.first:][:h.count] }

// bidGroup lets some bidders from a place in the queue bid, and appends those who must bid again.
func (m *market) bidGroup(queue []holder, lo int, again []holder) []holder {
	const lead = 4
	var objects [prefetch.Step]int32
	var seen, raise, level [prefetch.Step]int64
	group, arcs, floor := queue[lo:min(len(queue), lo+prefetch.Step)], m.bidders.arcs, m.bidders.floor
	for i := range group {
		if ahead := lo + i + lead; ahead < len(queue) {
			prefetch.Range(m.arcsAt(queue[ahead]))
		}
		h := &group[i]
		c := bestOfMany(m.arcsAt(*h), m.price)
		h.won = uint16(c.at)
		objects[i] = arcs[h.first+c.at].to
		prefetch.Range(m.holders[objects[i]:][:1])
		seen[i] = m.price[objects[i]]
		level[i] = m.level(c.best, c.second)
		raise[i] = c.best - level[i]
	}

	for i, h := range group {
		v, offer := objects[i], seen[i]+raise[i]
		switch {
		case raise[i] <= 0:
			m.price[h.bidder] = floor
			m.unseated = append(m.unseated, h)
		case offer < m.price[v]+min(raise[i], m.increment): // another of the group came first
			again = append(again, h)
		default:
			m.chainBids += int(sieve.Bit(h.bids == manyBids))
			h.bids = min(h.bids+1, manyBids)
			if evicted := m.holders[v]; evicted.count > 0 {
				if len(again) < lead {
					prefetch.Range(m.arcsAt(evicted))
				}
				again = append(again, evicted)
			}
			m.holders[v] = h
			m.price[v], m.price[h.bidder] = offer, level[i]
			m.overflowed = m.overflowed || offer > priceLimit
		}
	}
	return again
}

// releaseLoose unseats the bidders that have an arc more than an increment better than theirs, and
// returns all who have no seat.
func (m *market) releaseLoose() (queue []holder) {
	const lead = 4
	members := m.objects.members
	isLoose := make([]bool, len(members))
	parallel.Ranges(len(members), 1<<11, func(lo, hi int) {
		for i := lo; i < hi && !m.stop.Raised(); i++ {
			prefetch.Range(m.arcsAt(m.holders[members[min(hi-1, i+lead)]]))
			h := &m.holders[members[i]]
			h.bids = 0
			isLoose[i] = bestOfMany(m.arcsAt(*h), m.price).best > m.price[h.bidder]+m.increment
		}
	})

	queue, m.unseated = m.unseated, nil
	for i := range queue {
		queue[i].bids = 0
	}
	for i, v := range members {
		if isLoose[i] {
			queue = append(queue, m.holders[v])
			m.holders[v] = holder{}
		}
	}
	return queue
}

// loadHolders turns the seats into holders, unless that has been done.
func (m *market) loadHolders() {
	if m.hasHolders {
		return
	}
	m.hasHolders, m.unseated = true, nil
	if m.holders == nil {
		m.holders = memory.Make[holder](len(m.price))
	}
	for _, u := range m.bidders.members {
		if m.hasRoom(u) {
			m.unseated = append(m.unseated, m.holderFor(u))
		}
	}
	for _, v := range m.objects.members {
		m.holders[v] = holder{}
		for _, s := range m.seatsOf(v) {
			m.applyEviction(pendingBid{arc{s.w, v, s.edge}, s.to})
			m.holders[v] = m.holderFor(s.to) // the arc that it got back is its first
		}
	}
}

func (m *market) holderFor(u int32) holder {
	bidder := &m.vertices[u]
	return holder{bidder: u, span: span{bidder.first, bidder.end - bidder.first}}
}

// storeHolders turns them back into seats.
func (m *market) storeHolders() {
	if !m.hasHolders {
		return
	}
	m.hasHolders = false
	for _, h := range m.unseated {
		m.vertices[h.bidder].forgetOrder()
	}
	parallel.Ranges(len(m.objects.members), 1<<11, func(lo, hi int) {
		for _, v := range m.objects.members[lo:hi] {
			if h := m.holders[v]; h.count > 0 {
				won := m.remove(h.bidder, h.first+uint32(h.won))
				m.vertices[h.bidder].held = 1
				m.seatsOf(v)[0] = seat{m.price[v], arc{won.w, h.bidder, won.edge}}
			}
		}
	})
}
