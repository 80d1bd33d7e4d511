package bmatching

import "math"

// This file finds the best arc of a bidder that has few.
//
// It keeps the best of them in front, and a ceiling on the net value of the rest. Prices only rise, so
// most bids need look no further. This is the fourth-best heuristic of Goldberg and Kennedy, "An
// efficient cost scaling algorithm for the assignment problem" (1995).

// How many arcs are kept in front, by how many there are.
const (
	fewestInFront = 4
	mostInFront   = 32
)

const (
	nothing int64 = math.MinInt64 / 16 * 15 // is below the net value of any arc, and can still have an increment taken off
	unknown int64 = math.MaxInt64           // is the ceiling of a bidder whose arcs are in no order
)

// choice is a bidder's best arc and its net value, and at least the net value of the next best.
type choice struct {
	at           uint32
	best, second int64
}

func (m *market) choose(u int32) choice {
	c := m.chooseInFront(u)
	if c.second < m.vertices[u].ceiling {
		return m.reorder(u)
	}
	return c
}

func (m *market) chooseInFront(u int32) choice {
	bidder := &m.vertices[u]
	c := bestTwo(m.bidders.arcs[bidder.first:bidder.end-uint32(bidder.behind)], m.price)
	c.at += bidder.first
	return c
}

// bestTwo has no branch that depends on a price, so that its cache misses overlap. Inlined, it would get one.
//
//go:noinline
func bestTwo(arcs []arc, price []int64) choice {
	best, second, at := nothing, nothing, 0
	for i, a := range arcs {
		value := a.w - price[a.to]
		second = max(second, min(best, value))
		if value > best {
			at = i
		}
		best = max(best, value)
	}
	return choice{uint32(at), best, second}
}

// reorder brings the best arcs to the front, best first.
func (m *market) reorder(u int32) choice {
	arcs, values := m.arcsOf(u), m.values[:0]
	for _, a := range arcs {
		values = append(values, m.netValue(a))
	}

	// An insertion sort that gives up on all but the first few places.
	front := min(mostInFront, max(fewestInFront, len(arcs)/16))
	for i := 1; i < len(arcs); i++ {
		at := min(i, front)
		if i > front && values[i] <= values[front] {
			continue
		}
		a, value := arcs[i], values[i]
		arcs[i] = arcs[at]
		for ; at > 0 && values[at-1] < value; at-- {
			arcs[at], values[at] = arcs[at-1], values[at-1]
		}
		arcs[at], values[at] = a, value
	}

	for len(values) <= front {
		values = append(values, nothing)
	}
	bidder := &m.vertices[u]
	bidder.behind = uint16(max(0, len(arcs)-front))
	bidder.ceiling = values[front]
	return choice{bidder.first, values[0], values[1]}
}

// bestOf returns the net value of a bidder's best arc, and changes nothing.
func (m *market) bestOf(u int32) int64 {
	if bidder := &m.vertices[u]; !bidder.usesHeap() {
		if best := m.chooseInFront(u).best; best >= bidder.ceiling {
			return best
		}
	}
	best := nothing
	for _, a := range m.arcsOf(u) {
		best = max(best, m.netValue(a))
	}
	return best
}
