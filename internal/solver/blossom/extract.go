package blossom

import (
	"example.com/augmatch/graph"
	"example.com/augmatch/internal/solver/dual"
)

// extract opens every blossom, outermost first, and reads off the matching and the duals.
func (s *Solver) extract(edges []graph.Edge) (graph.Matching, dual.Certificate) {
	type nested struct{ group, set int32 }
	n := len(s.vertices)
	certificate := dual.Certificate{Price: make([]float64, n)}
	var stack []nested
	for v := range int32(n) {
		certificate.Price[v] = s.grid.value(s.price(v))
		if s.groupOf(v) == v && !s.isVertex(s.vertices[v].top) {
			stack = append(stack, nested{v, dual.NoSet})
		}
	}
	for len(stack) > 0 && !s.stop.Raised() {
		g, set := stack[len(stack)-1].group, stack[len(stack)-1].set
		stack = stack[:len(stack)-1]
		if z := s.blossomAt(s.vertices[g].top).z - 2*s.shift(g); z > 0 {
			set = certificate.AddSet(s.grid.value(z), set)
		}
		b, _ := s.open(g)
		for _, child := range b.children {
			if !s.isVertex(child) {
				stack = append(stack, nested{s.nameOf(child), set})
			} else if set != dual.NoSet {
				certificate.Home[child] = set
			}
		}
	}
	return s.matching(edges), certificate
}

func (s *Solver) matching(edges []graph.Edge) graph.Matching {
	mate := make([]int32, len(s.vertices))
	for v := range mate {
		mate[v] = s.vertices[v].match.outside
	}
	matching := graph.NewMatching(len(mate))
	for _, e := range edges {
		if s.stop.Raised() {
			break
		}
		// Of parallel edges, the heaviest is the tight one.
		if mate[e.U] == e.V && (matching.Mate[e.U] == graph.Free || e.W > matching.Weight[e.U]) {
			matching.Add(e)
		}
	}
	return matching
}
