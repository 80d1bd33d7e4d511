package blossom

import "example.com/augmatch/internal/memory"

// starter turns a guess into feasible prices and a matching of tight edges. It keeps them in arrays of
// their own, of which the cache holds far more than of the vertices.
type starter struct {
	*Solver
	y    []int64
	mate []int32
}

func (s *Solver) warmStart(guess Start) {
	s.firstPrices = memory.Fit(s.firstPrices, len(s.vertices))
	s.firstMates = memory.Fit(s.firstMates, len(s.vertices))
	t := starter{s, s.firstPrices, s.firstMates}

	t.each(func(v int32) {
		t.mate[v] = none
		t.y[v] = t.guessPrice(guess, v)
	})
	if guess.Mate != nil {
		t.each(func(u int32) { t.tighten(u, guess.Mate[u]) })
	}
	t.each(t.cover)
	t.each(t.lowerIfFree)
	t.each(func(v int32) {
		s.vertices[v].y = t.y[v]
		s.vertices[v].match.outside = t.mate[v]
	})
}

func (t *starter) each(do func(v int32)) {
	for v := int32(0); int(v) < len(t.y) && !t.stop.Raised(); v++ {
		do(v)
	}
}

func (t *starter) arcsOf(v int32) []arc { return t.arcs[t.start[v]:t.start[v+1]] }

func (t *starter) guessPrice(guess Start, v int32) (y int64) {
	if guess.Price != nil {
		return t.grid.price(guess.Price[v])
	}
	for _, a := range t.arcsOf(v) {
		y = max(y, a.w/2)
	}
	return y
}

// tighten matches u with a higher v, if they are neighbours, and shares their edge's slack between them.
func (t *starter) tighten(u, v int32) {
	if v <= u {
		return
	}
	for _, a := range t.arcsOf(u) {
		if a.to == v {
			y := min(a.w, max(0, (a.w+t.y[u]-t.y[v])/4*2))
			t.y[u], t.y[v] = y, a.w-y
			t.mate[u], t.mate[v] = v, u
			return
		}
	}
}

// cover raises a price until it covers the vertex's edges, which undoes its pair.
func (t *starter) cover(v int32) {
	if least := t.leastPrice(v); least > t.y[v] {
		t.y[v] = least
		if mate := t.mate[v]; mate != none {
			t.mate[v], t.mate[mate] = none, none
		}
	}
}

// lowerIfFree also takes a free neighbour whose edge that makes tight.
func (t *starter) lowerIfFree(v int32) {
	if t.mate[v] != none {
		return
	}
	t.y[v] = t.leastPrice(v)
	for _, a := range t.arcsOf(v) {
		if t.y[v]+t.y[a.to] == a.w && t.mate[a.to] == none {
			t.mate[v], t.mate[a.to] = a.to, v
			return
		}
	}
}

func (t *starter) leastPrice(v int32) int64 {
	y, least := t.y, int64(0)
	for _, a := range t.arcsOf(v) {
		least = max(least, a.w-y[a.to])
	}
	return least
}
