package blossom

import "example.com/augmatch/internal/kernel/prefetch"

// This file hides the latency of memory, and changes no result.

// fetchAhead starts to fetch what the scans of a list's vertices will read, from one place on: first
// where their arcs lie, then the arcs, and then their far ends.
func (s *Solver) fetchAhead(list []int32, at int) {
	if at == 0 {
		prefetch.Targets(s.vertices, s.firstArcsOf(list[0]))
	}
	if at+3 < len(list) {
		prefetch.Targets(s.start, list[at+3:at+4])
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

// fetchSoon fetches what will tell whether the next events still hold.
func (s *Solver) fetchSoon() {
	if len(s.queue.soon) == 0 {
		return
	}
	prefetch.Targets(s.vertices, s.queue.soon)
	s.ends = s.ends[:0]
	for _, e := range s.queue.soon {
		if int(e.arc) < len(s.arcs) {
			s.ends = append(s.ends, s.arcs[e.arc].to)
		}
	}
	prefetch.Targets(s.vertices, s.ends)
	s.queue.soon = s.queue.soon[:0]
}
