package bmatching

// This file makes one bidder's bids.

// mostScanned is the most arcs that a bidder has without a heap.
const mostScanned = 4096

// needsHeap reports whether a vertex has too many arcs to scan them for each seat.
func needsHeap(degree uint32, capacity int32) bool {
	return degree > mostScanned || degree > 64 && capacity > 1
}

// bidByScan fills a bidder one seat at a time, for as long as an arc's net value is above the floor.
// The first choice may have been made a little earlier. It stands if that arc's price does, since
// the others can only have become dearer.
func (m *market) bidByScan(u int32, c choice) {
	bidder, arcs := &m.vertices[u], m.bidders.arcs
	if c.best > m.bidders.floor && m.netValue(arcs[c.at]) != c.best {
		c = m.choose(u)
	}

	for c.best > m.bidders.floor {
		won := arcs[c.at]
		arcs[c.at] = arcs[bidder.first]
		bidder.first++
		m.lower(u, c.best, c.second)
		m.take(u, won)
		if bidder.held == bidder.most {
			return
		}
		c = m.choose(u)
	}
	m.price[u] = m.bidders.floor
}

// bidByHeap fills a bidder's seats all at once. Prices only rise, so a key that is out of date is
// too high, and is corrected when it comes to the top.
func (m *market) bidByHeap(u int32) {
	bidder := &m.vertices[u]
	if bidder.order != inHeap {
		m.buildHeap(u)
	}

	m.won = m.won[:0]
	last, next := int64(0), m.bestValue(u)
	for next > m.bidders.floor && len(m.won) < int(bidder.most-bidder.held) {
		m.won = append(m.won, m.pop(u))
		last, next = next, m.bestValue(u)
	}

	if len(m.won) < int(bidder.most-bidder.held) {
		m.price[u] = m.bidders.floor
	} else {
		m.lower(u, last, next)
	}
	for _, a := range m.won {
		m.take(u, a)
	}
}

// lower brings a bidder's price down, as it takes an arc.
func (m *market) lower(u int32, taken, passed int64) {
	m.price[u] = min(m.price[u], m.level(taken, passed))
}

// level is the net value of the best arc that a bidder passes over, or at most an increment below
// that of the arc taken. So most pairs suit every finer increment too. A bidder without another
// arc could go down for ever, so one step is at most the weights' spread.
func (m *market) level(taken, passed int64) int64 {
	return max(min(max(passed, taken-m.spread), taken-m.increment), m.bidders.floor)
}

// take seats a bidder, and queues whoever that evicts.
func (m *market) take(u int32, a arc) {
	isShared := m.vertices[a.to].most > 1
	if isShared && !m.hasRoom(a.to) && m.raiseObject(a.to) >= a.w-m.price[u] {
		m.vertices[u].held++ // until it leaves the queue, as if it had been evicted at once
		m.nextQueue = append(m.nextQueue, pendingBid{a, u})
		return
	}

	if loss, wasFull := m.seat(u, a); wasFull {
		m.nextQueue = append(m.nextQueue, loss)
	}
	if isShared && !m.hasRoom(a.to) {
		m.raiseObject(a.to)
	}
}

// seat gives a bidder an arc's object. It keeps just its price, and offers the object the rest.
func (m *market) seat(u int32, a arc) (loss pendingBid, wasFull bool) {
	share := a.w - m.price[u]
	m.overflowed = m.overflowed || share > priceLimit
	m.vertices[u].held++
	evicted, wasFull := m.place(a.to, seat{share, arc{a.w, u, a.edge}})
	return pendingBid{arc{evicted.w, a.to, evicted.edge}, evicted.to}, wasFull
}
