package layered

import "example.com/augmatch/graph"

// splitter decomposes a walk through a layered graph into one path and even cycles, as in
// the paper's decomposition lemma. A walk is given by its unmatched edges, each from R to L.
type splitter struct {
	m          graph.Matching
	depth      vertexMap // by R-vertex: one more than the place in path of the edge that leaves it
	stamp      uint32
	path, best []graph.Edge
}

func newSplitter(m graph.Matching) splitter { return splitter{m: m} }

func (s *splitter) depthOf(v int32) *int32 {
	depth, _ := s.depth.at(s.stamp, v)
	return depth
}

// split calls part with each cycle and then with the path, which may be empty.
func (s *splitter) split(walk []graph.Edge, part func([]graph.Edge)) {
	s.stamp++
	s.depth.fit(len(walk) + 1)
	s.path = s.path[:0]
	*s.depthOf(walk[0].U) = 1
	for _, e := range walk {
		s.path = append(s.path, e)

		depth := s.depthOf(s.m.Mate[e.V]) // where the walk goes on
		if *depth == 0 {
			*depth = int32(len(s.path)) + 1
			continue
		}
		cycle := s.path[*depth-1:]
		part(cycle)
		for _, e := range cycle[1:] {
			*s.depthOf(e.U) = 0
		}
		s.path = s.path[:*depth-1]
	}
	part(s.path)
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
