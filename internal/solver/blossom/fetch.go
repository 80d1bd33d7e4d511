package blossom

import (
	"slices"

	"example.com/augmatch/internal/kernel/prefetch"
)

// This file hides the latency of memory, and changes no result.

// fewestToFetch is how many vertices no longer fit in the cache.
const fewestToFetch = 1 << 12

// fetchAhead starts to fetch what the scans of a list's vertices will read, from one place on: first
// where their arcs lie, then the arcs, and then their far ends.
func (s *Solver) fetchAhead(list []int32, at int) {
	if len(s.vertices) < fewestToFetch {
		return
	}
	if at == 0 {
		prefetch.Targets(s.vertices, s.firstArcsOf(list[0]))
	}
	if at+3 < len(list) {
		prefetch.Targets(s.vertices, list[at+3:at+4])
	}
	if at+2 < len(list) {
		prefetch.Range(s.arcsOf(list[at+2]))
	}
	if at+1 < len(list) {
		prefetch.Targets(s.vertices, s.firstArcsOf(list[at+1]))
	}
}

func (s *Solver) firstArcsOf(v int32) []arc {
	arcs := s.arcsOf(v)
	return arcs[:min(len(arcs), 32)]
}

// fetchSoon fetches what will tell whether the next events still hold, and then what those that grow a
// tree will scan. Each step takes all of the events, so that their cache misses overlap.
func (s *Solver) fetchSoon() {
	if len(s.queue.soon) == 0 {
		return
	}
	soon := s.queue.soon
	s.queue.soon = soon[:0]
	if len(s.vertices) < fewestToFetch {
		return
	}

	soon = slices.DeleteFunc(soon, func(e event) bool { return int(e.arc) >= len(s.arcs) })
	prefetch.Targets(s.vertices, soon)
	s.ends = s.ends[:0]
	for _, e := range soon {
		s.ends = append(s.ends, s.arcs[e.arc].to)
	}
	prefetch.Targets(s.vertices, s.ends)

	mates := s.ends[:0]
	for i, e := range soon {
		u, v := &s.vertices[e.vertex], &s.vertices[s.ends[i]]
		if v.label == outer {
			u, v = v, u
		}
		if u.label == outer && v.label == unlabelled && v.match.outside != none {
			mates = append(mates, v.match.outside)
			prefetch.Range(s.arcs[v.firstArc:v.endArc]) // for when it leaves the tree
		}
	}
	s.fetchScans(mates)
}

func (s *Solver) fetchScans(list []int32) {
	prefetch.Targets(s.vertices, list)
	for _, v := range list {
		prefetch.Range(s.arcsOf(v))
	}
	for _, v := range list {
		prefetch.Targets(s.vertices, s.firstArcsOf(v))
	}
}
