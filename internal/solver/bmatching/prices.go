package bmatching

import (
	"math/bits"
	"slices"
)

// This file turns the last phase's prices into a dual.

func (m *market) smallerSide() (smaller, larger []int32) {
	if len(m.bidders.members) <= len(m.objects.members) {
		return m.bidders.members, m.objects.members
	}
	return m.objects.members, m.bidders.members
}

// lastIncrement is a power of two so small that one for each vertex of a side is less than a step.
func (m *market) lastIncrement() int64 {
	smaller, _ := m.smallerSide()
	return 1 << (m.grid.shift - bits.Len(uint(len(smaller))))
}

// padPrices covers what the increment left uncovered between full vertices.
func (m *market) padPrices() {
	for _, v := range slices.Concat(m.bidders.members, m.objects.members) {
		if !m.hasRoom(v) {
			m.price[v] += (m.increment + 1) / 2
		}
	}
}

// roundPrices tries to turn a phase's prices into an exact dual, and reports whether it did.
//
// One side is rounded down to whole steps and the other up, after a common offset. That keeps every
// condition that held, and mends an edge that was short by up to an increment unless its end lies
// just below a step. So it takes an offset that leaves no vertex there. At the last increment there
// are more offsets than vertices; among tied weights the prices bunch, and one is free much sooner.
func (m *market) roundPrices() bool {
	step := int64(1) << m.grid.shift
	width := int64(1) << bits.Len64(uint64(m.increment-1))
	if width >= step {
		return false
	}

	down, up := m.smallerSide()
	occupied := make([]bool, step/width)
	for _, v := range down {
		occupied[m.price[v]&(step-1)/width] = true
	}
	free := slices.Index(occupied, false)
	if free < 0 {
		return false
	}

	offset := step - int64(free+1)*width
	for _, v := range down {
		m.price[v] = (m.price[v] + offset) & -step
	}
	for _, v := range up {
		m.price[v] = -((offset - m.price[v]) & -step)
	}
	return true
}
