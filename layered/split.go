package layered

import "example.com/augmatch/graph"

// splitter decomposes a walk through a layered graph into one path and even cycles, as in
// the paper's decomposition lemma. A walk is given by its unmatched edges, each from R to L.
type splitter struct {
	m          graph.Matching
	depth      []int32 // by R-vertex: one more than the place in path of the edge that leaves it
	path, best []graph.Edge
}

func newSplitter(m graph.Matching) splitter {
	return splitter{m: m, depth: make([]int32, len(m.Mate))}
}

// split calls part with each cycle and then with the path, which may be empty.
func (s *splitter) split(walk []graph.Edge, part func([]graph.Edge)) {
	cut := func(from int32) {
		part(s.path[from:])
		for _, e := range s.path[from:] {
			s.depth[e.U] = 0
		}
		s.path = s.path[:from]
	}
	for _, e := range walk {
		s.path = append(s.path, e)
		s.depth[e.U] = int32(len(s.path))
		if next := s.m.Mate[e.V]; next != graph.Free && s.depth[next] > 0 {
			cut(s.depth[next] - 1)
		}
	}
	cut(0)
}

// bestPart returns the part with the largest gain. It is empty if none gains.
func (s *splitter) bestPart(walk []graph.Edge) (best []graph.Edge, gain float64) {
	s.best = s.best[:0]
	s.split(walk, func(part []graph.Edge) {
		if len(part) == 0 {
			return
		}
		partGain := 0.0
		for _, e := range part {
			partGain += e.W - s.m.Weight[e.V]
		}
		// A cycle's two ends remove the same matched edge.
		if first := part[0].U; s.m.Mate[first] != part[len(part)-1].V {
			partGain -= s.m.Weight[first]
		}
		if partGain > gain {
			s.best, gain = append(s.best[:0], part...), partGain
		}
	})
	return s.best, gain
}
