package greedy

import (
	"cmp"
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/kernel/mix"
)

// Sample draws a bounded number of the edges that join two free vertices. Extending a matching
// by one sample after another makes it maximal in a few passes (Lattanzi, Moseley, Suri and
// Vassilvitskii's filtering).
//
// Goroutines may call Add at once. The sample does not depend on the order of the edges, and
// adding several samples to a new one gives the sample of all their edges.
type Sample struct {
	free vertexSet
	size int
	seed uint64
	bar  atomic.Uint64 // edges with a higher hash are out

	mu   sync.Mutex
	kept []graph.Edge
}

// NewSample draws up to size edges among the vertices that mate leaves free.
func NewSample(mate []int32, size int, seed uint64) *Sample {
	s := &Sample{free: freeVertices(mate), size: size, seed: seed}
	s.bar.Store(math.MaxUint64)
	return s
}

func (s *Sample) hash(e graph.Edge) uint64 { return mix.Pair(s.seed, e.U, e.V) }

// Add reads edges.
func (s *Sample) Add(edges []graph.Edge) {
	for _, e := range edges {
		if s.free.holds(e.U) && s.free.holds(e.V) && s.hash(e) <= s.bar.Load() {
			s.keep(e)
		}
	}
}

func (s *Sample) keep(e graph.Edge) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.kept = append(s.kept, e)
	if len(s.kept) >= 2*s.size {
		s.trim()
	}
}

// trim keeps the edges of least hash, and the heaviest of a repeated pair.
func (s *Sample) trim() {
	slices.SortFunc(s.kept, func(a, b graph.Edge) int { return cmp.Or(cmp.Compare(s.hash(a), s.hash(b)), cmp.Compare(b.W, a.W)) })
	s.kept = slices.CompactFunc(s.kept, func(a, b graph.Edge) bool { return a.U == b.U && a.V == b.V })
	if len(s.kept) >= s.size {
		s.kept = s.kept[:s.size]
		s.bar.Store(s.hash(s.kept[s.size-1]))
	}
}

// Edges returns the sample, and whether it has all such edges.
func (s *Sample) Edges() (edges []graph.Edge, all bool) {
	s.trim()
	return s.kept, len(s.kept) < s.size
}
