package bmatching

import "example.com/augmatch/internal/kernel/sieve"

// This file keeps a bidder's arcs as a heap, the greatest net value first.

type arcHeap struct {
	arcs []arc
	keys []int64
}

func (m *market) heapOf(u int32) arcHeap {
	bidder := &m.vertices[u]
	return arcHeap{m.bidders.arcs[bidder.first:bidder.end], m.bidders.keys[bidder.first:bidder.end]}
}

func (m *market) netValue(a arc) int64 { return a.w - m.price[a.to] }

func (m *market) buildHeap(u int32) {
	h := m.heapOf(u)
	for i, a := range h.arcs {
		h.keys[i] = m.netValue(a)
	}
	for i := len(h.arcs)/2 - 1; i >= 0; i-- {
		h.sink(i, h.arcs[i], h.keys[i])
	}
	m.vertices[u].order = inHeap
}

// bestValue brings the best arc to the top, and returns its net value.
func (m *market) bestValue(u int32) int64 {
	h := m.heapOf(u)
	for len(h.arcs) > 0 {
		value := m.netValue(h.arcs[0])
		if value == h.keys[0] {
			return value
		}
		h.sink(0, h.arcs[0], value)
	}
	return nothing
}

func (m *market) pop(u int32) arc {
	h := m.heapOf(u)
	top, last := h.arcs[0], len(h.arcs)-1
	m.vertices[u].end--
	if last > 0 {
		m.heapOf(u).sink(0, h.arcs[last], h.keys[last])
	}
	return top
}

// raiseLast takes in the arc that was just given back.
func (m *market) raiseLast(u int32) {
	h := m.heapOf(u)
	at := len(h.arcs) - 1
	a := h.arcs[at]
	key := m.netValue(a)
	for ; at > 0 && h.keys[(at-1)/2] < key; at = (at - 1) / 2 {
		h.arcs[at], h.keys[at] = h.arcs[(at-1)/2], h.keys[(at-1)/2]
	}
	h.arcs[at], h.keys[at] = a, key
}

// sink puts an arc at a place, or as far below it as it belongs.
func (h arcHeap) sink(at int, a arc, key int64) {
	for child := 2*at + 1; child < len(h.keys); child = 2*at + 1 {
		if child+1 < len(h.keys) {
			child += int(sieve.Bit(h.keys[child+1] > h.keys[child]))
		}
		if h.keys[child] <= key {
			break
		}
		h.arcs[at], h.keys[at] = h.arcs[child], h.keys[child]
		at = child
	}
	h.arcs[at], h.keys[at] = a, key
}
