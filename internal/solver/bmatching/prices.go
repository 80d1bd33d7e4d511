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
// Where there is none, it is just above the rounding of the weights.
func (m *market) lastIncrement(meanWeight float64) int64 {
	if m.grid.isTooFine {
		return max(4, int64(meanWeight*0x1p-49))
	}
	smaller, _ := m.smallerSide()
	return 1 << (m.grid.shift - bits.Len(uint(len(smaller))))
}

// roundingShare of a weight is well within what passes for rounding. As padding it also covers the
// edges that were not given, and tie with those that were.
const roundingShare = 0x1p-43

// padPrices covers the edges between full vertices that are short by at most so much.
func (m *market) padPrices(short int64) {
	m.storeHolders()
	for _, v := range slices.Concat(m.bidders.members, m.objects.members) {
		if !m.hasRoom(v) {
			m.price[v] += (short + 1) / 2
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
	if width >= step || m.grid.isTooFine {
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
