package bmatching

import "example.com/augmatch/internal/kernel/prefetch"

// This file looks for prices that suit the same pairs at a finer increment, which is the price
// refinement of Goldberg and Kennedy (1995). Among tied weights, a phase would break up nearly every pair.

// refiner raises prices until no arc is short, by Bellman and Ford's method.
type refiner struct {
	*market
	trial    []int64 // by vertex: its price
	isQueued []bool
	waiting  []int32 // the bidders whose prices fell
}

// refinePrices reports whether it found such prices, after which no phase may follow. If the pairs
// are not good enough there are none, so it gives up after a while, and changes nothing.
func (m *market) refinePrices(increment int64) bool {
	const (
		mostScans = 16 // of each arc, on average
		headroom  = 16 // increments; the objects' prices only rise, so they start lower by this
		lead      = 4
	)
	m.storeHolders()
	r := refiner{market: m, trial: make([]int64, len(m.price)), isQueued: make([]bool, len(m.price))}
	for _, u := range m.bidders.members {
		r.trial[u] = priceLimit
		if m.hasRoom(u) {
			r.lower(u, m.bidders.floor)
		}
	}
	for _, v := range m.objects.members {
		if !r.raise(v, max(0, m.price[v]-headroom*m.increment)) {
			return false
		}
	}

	var queue []int32
	for work := 0; len(r.waiting) > 0; {
		queue, r.waiting = r.waiting, queue[:0]
		for i, u := range queue {
			prefetch.Range(m.arcsOf(queue[min(len(queue)-1, i+lead)]))
			work += len(m.arcsOf(u))
			if work > mostScans*m.bidders.edges || m.stop.Raised() || !r.cover(u, increment) {
				return false
			}
		}
	}
	m.price, m.increment = r.trial, increment
	return true
}

// cover raises the objects of a bidder's arcs that are short by more than the increment, if it can.
func (r *refiner) cover(u int32, increment int64) bool {
	r.isQueued[u] = false
	for _, a := range r.arcsOf(u) {
		least := a.w - r.trial[u]
		if least > r.trial[a.to]+increment && (r.hasRoom(a.to) || !r.raise(a.to, least-increment/2)) {
			return false
		}
	}
	return true
}

// raise sets an object's price, and reports whether its holders can pay that.
func (r *refiner) raise(v int32, price int64) bool {
	r.trial[v] = price
	for _, s := range r.seatsOf(v) {
		if s.w-price < r.bidders.floor {
			return false
		}
		if s.w-price < r.trial[s.to] {
			r.lower(s.to, s.w-price)
		}
	}
	return price <= priceLimit
}

func (r *refiner) lower(u int32, price int64) {
	r.trial[u] = price
	if !r.isQueued[u] {
		r.isQueued[u] = true
		r.waiting = append(r.waiting, u)
	}
}
