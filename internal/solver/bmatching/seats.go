package bmatching

import "example.com/augmatch/internal/kernel/sieve"

// This file keeps an object's seats as a heap, the least share first. A generic heap would make the
// auction a quarter slower.

// place gives an object a seat. If it was full, it returns the seat that made way.
func (m *market) place(v int32, next seat) (evicted seat, wasFull bool) {
	object := &m.vertices[v]
	wasFull = object.held == object.most
	if wasFull {
		seats := m.seatsOf(v)
		evicted = seats[0]
		sinkSeat(seats, next)
	} else {
		object.held++
		raiseSeat(m.seatsOf(v), next)
	}

	if object.held == object.most {
		m.price[v] = m.objects.seats[object.seats].share
	}
	return evicted, wasFull
}

// sinkSeat replaces the top of a heap.
func sinkSeat(seats []seat, next seat) {
	at := 0
	for child := 1; child < len(seats); child = 2*at + 1 {
		if child+1 < len(seats) {
			child += int(sieve.Bit(seats[child+1].share < seats[child].share))
		}
		if seats[child].share >= next.share {
			break
		}
		seats[at] = seats[child]
		at = child
	}
	seats[at] = next
}

// raiseSeat fills the empty last place of a heap.
func raiseSeat(seats []seat, next seat) {
	at := len(seats) - 1
	for ; at > 0 && seats[(at-1)/2].share > next.share; at = (at - 1) / 2 {
		seats[at] = seats[(at-1)/2]
	}
	seats[at] = next
}

// raiseObject raises a full object's price to the least that a holder could pay, and returns it. A
// bidder that has lowered its price since it took a seat can pay more than it bid.
func (m *market) raiseObject(v int32) int64 {
	seats := m.seatsOf(v)
	for {
		top := seats[0]
		top.share = top.w - m.price[top.to]
		if top.share == seats[0].share {
			m.price[v] = top.share
			m.overflowed = m.overflowed || top.share > priceLimit
			return top.share
		}
		sinkSeat(seats, top)
	}
}
