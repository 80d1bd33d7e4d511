package bmatching

import "slices"

// This file is for single seats whose bidders weigh their arcs on scales far apart.
//
// To all but a few of them, each increment is either noise or needlessly fine, so every scaling
// phase would have to seat them all again. Shortest paths have no scale, and here they stay short.

// hasUnlikeScales compares the ranges of some bidders' weights.
func (m *market) hasUnlikeScales() bool {
	const samples, farApart = 64, 1 << 8
	members := m.bidders.members
	if len(members) < samples || !m.hasSingleSeats() {
		return false
	}
	var ranges []int64
	for i := range samples {
		arcs := m.arcsOf(members[i*len(members)/samples])
		lightest, heaviest := arcs[0].w, arcs[0].w
		for _, a := range arcs {
			lightest, heaviest = min(lightest, a.w), max(heaviest, a.w)
		}
		if len(arcs) > 2 {
			ranges = append(ranges, heaviest-lightest)
		}
	}
	slices.Sort(ranges)
	return len(ranges) > samples/2 && ranges[len(ranges)/8] < ranges[len(ranges)*7/8]/farApart
}

// searchForAll seats the bidders one by one, after which the last increment will do. If the paths
// grow long it stops, and leaves the rest to the phases.
func (m *market) searchForAll() {
	const mostScans = 8 // of each arc, on average
	m.loadHolders()
	waiting := m.releaseLoose()
	for work := 0; len(waiting) > 0 && work < mostScans*m.bidders.edges && !m.overflowed && !m.stop.Raised(); waiting = waiting[1:] {
		m.searchSingly(waiting[0])
		work += m.search.work
	}
	m.unseated = append(m.unseated, waiting...)
	if len(waiting) == 0 {
		m.increment = m.lastIncrement(0)
	}
}
