package bmatching

import (
	"math"
	"slices"

	"example.com/augmatch/internal/kernel/sieve"
)

// This file seats one bidder along a shortest path, as the Hungarian method does.
//
// Bids raise a price by about an increment at a time. Where a long chain of pairs has to shift,
// the same objects are bid for thousands of times, and one search by Dijkstra's algorithm does the
// same with a single visit to each. An arc's length is its slack, or zero if it is short.

const far = math.MaxInt64

// step says how a search reached a vertex.
type step struct {
	from int32
	at   uint32 // the arc that leads to an object, or the seat that leads to a bidder
}

type reached struct {
	distance int64
	vertex   int32
}

type search struct {
	distance []int64 // by vertex; far between searches
	via      []step
	touched  []int32
	heap     []reached
	level    []int32 // objects as near as the one last taken from the heap, which they need not enter
	end      reached // the nearest object with room, or bidder whose price meets the floor
	work     int     // arcs and seats visited
}

// searchFrom gives a bidder one more pair, or brings its price to the floor. It reports false,
// and changes nothing, if the bidder is better served by a bid.
func (m *market) searchFrom(root int32) bool {
	best := m.bestOf(root)
	price := best - m.increment
	if price <= m.bidders.floor || price > m.price[root] && m.vertices[root].held > 0 {
		return false
	}
	m.price[root] = price

	s := m.beginSearch()
	s.reach(root, 0, step{})
	m.scanBidder(root)
	for len(s.heap) > 0 && s.heap[0].distance < s.end.distance && !m.stop.Raised() {
		switch next := s.pop(); {
		case next.distance > s.distance[next.vertex]:
		case m.isBidder(next.vertex):
			m.scanBidder(next.vertex)
		default:
			m.scanObject(next.vertex)
		}
	}

	switch {
	case m.stop.Raised():
	case s.end.vertex < 0:
		m.overflowed = true
	default:
		m.reprice()
		m.shiftPath(root)
	}
	s.clear()
	return true
}

func (m *market) beginSearch() *search {
	s := &m.search
	if s.distance == nil {
		s.distance, s.via = slices.Repeat([]int64{far}, len(m.price)), make([]step, len(m.price))
	}
	s.end, s.work = reached{priceLimit, -1}, 0
	return s
}

func (m *market) scanBidder(u int32) {
	s, bidder := &m.search, &m.vertices[u]
	distance := s.distance[u]
	if m.bidders.floor != noFloor && distance+m.price[u] < s.end.distance {
		s.end = reached{distance + m.price[u], u}
	}

	base := distance + m.price[u]
	for at := bidder.first; at < bidder.end; at++ {
		a := m.bidders.arcs[at]
		next := max(distance, base-m.netValue(a))
		if next >= s.end.distance || next >= s.distance[a.to] {
			continue
		}
		s.reach(a.to, next, step{u, at})
		if m.hasRoom(a.to) {
			s.end = reached{next, a.to}
		} else {
			s.push(reached{next, a.to})
		}
	}
	s.work += int(bidder.end-bidder.first) + 1
}

func (m *market) scanObject(v int32) {
	s := &m.search
	for at, held := range m.seatsOf(v) {
		next := s.distance[v] + held.w - m.price[held.to] - m.price[v]
		if next >= s.end.distance || next >= s.distance[held.to] {
			continue
		}
		s.reach(held.to, next, step{v, uint32(at)})
		if next == s.distance[v] {
			m.scanBidder(held.to)
		} else {
			s.push(reached{next, held.to})
		}
	}
	s.work += int(m.vertices[v].held)
}

// reprice moves the price of each vertex that is nearer than the end by the difference.
func (m *market) reprice() {
	s := &m.search
	for _, v := range s.touched {
		change := s.end.distance - s.distance[v]
		switch {
		case change <= 0:
		case m.isBidder(v):
			m.price[v] -= change
			m.overflowed = m.overflowed || m.price[v] < -priceLimit
		default:
			m.price[v] += change
			m.overflowed = m.overflowed || m.price[v] > priceLimit
			seats := m.seatsOf(v)
			for i := range seats {
				seats[i].share = max(seats[i].share, m.price[v])
			}
		}
	}
}

// shiftPath moves each bidder of the path one object on, from the end back to the root.
func (m *market) shiftPath(root int32) {
	s := &m.search
	for v := s.end.vertex; v != root; v = s.via[v].from {
		via := s.via[v]
		if m.isBidder(v) {
			// Its seat is now among the lowest, and on top it is the one to make way.
			seats := m.seatsOf(via.from)
			seats[0], seats[via.at] = seats[via.at], seats[0]
			continue
		}

		won := m.remove(via.from, via.at)
		if loss, wasFull := m.seat(via.from, won); wasFull {
			m.applyEviction(loss)
		}
	}
}

func (s *search) reach(v int32, distance int64, via step) {
	if s.distance[v] == far {
		s.touched = append(s.touched, v)
	}
	s.distance[v], s.via[v] = distance, via
}

func (s *search) clear() {
	for _, v := range s.touched {
		s.distance[v] = far
	}
	s.touched, s.heap = s.touched[:0], s.heap[:0]
}

func (s *search) push(next reached) {
	at := len(s.heap)
	s.heap = append(s.heap, next)
	for ; at > 0 && s.heap[(at-1)/2].distance > next.distance; at = (at - 1) / 2 {
		s.heap[at] = s.heap[(at-1)/2]
	}
	s.heap[at] = next
}

func (s *search) pop() reached {
	last := len(s.heap) - 1
	top, moved := s.heap[0], s.heap[last]
	at := 0
	for child := 1; child < last; child = 2*at + 1 {
		child += int(sieve.Bit(s.heap[child+1].distance < s.heap[child].distance)) // past the end is the moved one
		if s.heap[child].distance >= moved.distance {
			break
		}
		s.heap[at] = s.heap[child]
		at = child
	}
	s.heap[at] = moved
	s.heap = s.heap[:last]
	return top
}
