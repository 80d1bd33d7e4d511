package blossom

import "example.com/augmatch/graph"

// warmStart turns a guess into feasible prices and a matching of tight edges.
func (s *Solver) warmStart(start Start) {
	for v := range int32(len(s.vertices)) {
		if s.stop.Raised() {
			return
		}
		if start.Price != nil {
			s.vertices[v].y = s.grid.price(start.Price[v])
			continue
		}
		for _, a := range s.arcsOf(v) {
			s.vertices[v].y = max(s.vertices[v].y, a.w/2)
		}
	}
	for u, v := range start.Mate {
		if s.stop.Raised() {
			return
		}
		if int32(u) < v {
			s.tighten(int32(u), v)
		}
	}
	for v := range int32(len(s.vertices)) {
		if s.stop.Raised() {
			return
		}
		if least := s.leastPrice(v); least > s.vertices[v].y {
			s.vertices[v].y = least
			if mate := s.places[v].match.outside; mate != graph.Free {
				s.places[v].match.outside, s.places[mate].match.outside = none, none
			}
		}
	}
	for v := range int32(len(s.vertices)) {
		if s.stop.Raised() {
			return
		}
		if s.places[v].match.outside == none {
			s.vertices[v].y = s.leastPrice(v)
			s.matchTight(v)
		}
	}
}

// tighten matches u with v, if they are neighbours, and shares their edge's slack between them.
func (s *Solver) tighten(u, v int32) {
	for _, a := range s.arcsOf(u) {
		if a.to == v {
			y := min(a.w, max(0, (a.w+s.vertices[u].y-s.vertices[v].y)/4*2))
			s.vertices[u].y, s.vertices[v].y = y, a.w-y
			s.places[u].match.outside, s.places[v].match.outside = v, u
			return
		}
	}
}

func (s *Solver) leastPrice(v int32) int64 {
	least := int64(0)
	for _, a := range s.arcsOf(v) {
		least = max(least, a.w-s.vertices[a.to].y)
	}
	return least
}

func (s *Solver) matchTight(v int32) {
	for _, a := range s.arcsOf(v) {
		if s.vertices[v].y+s.vertices[a.to].y == a.w && s.places[a.to].match.outside == none {
			s.places[v].match.outside, s.places[a.to].match.outside = a.to, v
			return
		}
	}
}
