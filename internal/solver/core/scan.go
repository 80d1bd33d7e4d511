package core

import (
	"math"
	"math/bits"
	"slices"
	"sync"
	"sync/atomic"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/kernel/mix"
	"example.com/augmatch/internal/kernel/sieve"
	"example.com/augmatch/internal/solver/dual"
)

// How many edges a vertex offers in a scan: by excess weight, and at random. The random ones
// go into the first core, because everyone's heaviest edges may lead to the same few vertices.
const (
	bestOffers   = 5
	randomOffers = 2
)

// Scan checks edges against a certificate and collects each vertex's offers to the core.
// Goroutines may call Add at once.
type Scan struct {
	cover        dual.Cover
	seed         uint64
	best, random *offers
	shortfall    []atomic.Uint64 // float bits, which order as non-negative floats do
	watch        []int32

	mu      sync.Mutex
	watched []graph.Edge
}

// NewScan starts a scan. The first scan also draws random offers. Edges that join a vertex
// to its entry in watch, which may be nil, are always offered.
func NewScan(c dual.Certificate, first bool, watch []int32, seed uint64) *Scan {
	n := len(c.Price)
	s := &Scan{cover: dual.NewCover(c), seed: seed, best: newOffers(n, bestOffers), shortfall: make([]atomic.Uint64, n), watch: watch}
	if first {
		s.random = newOffers(n, randomOffers)
	}
	return s
}

// Add reads edges.
func (s *Scan) Add(edges []graph.Edge) {
	for run := range slices.Chunk(edges, sieve.Run) {
		s.addBest(run)
		if s.random != nil {
			s.addRandom(run)
		}
	}
	if s.watch != nil {
		for _, e := range edges {
			if s.watch[e.U] == e.V {
				s.mu.Lock()
				s.watched = append(s.watched, e)
				s.mu.Unlock()
			}
		}
	}
}

// A vertex's worst edge is among its best offers, so it always gets past these tests.
func (s *Scan) addBest(run []graph.Edge) {
	for chosen := s.mayBeBest(run); chosen != 0; chosen &= chosen - 1 {
		e := run[bits.TrailingZeros64(chosen)]
		if excess := s.cover.Excess(e); s.best.wants(e, grade(excess)) {
			s.best.add(e, grade(excess), s.seed)
			s.noteShortfall(e, excess)
		}
	}
}

// mayBeBest is a sieve.Test. It leaves out the sets, which can only lower the excess.
func (s *Scan) mayBeBest(run []graph.Edge) (chosen uint64) {
	for _, e := range run {
		chosen += chosen + sieve.Bit(s.best.wants(e, grade(s.cover.OverPrices(e))))
	}
	return sieve.InOrder(chosen, len(run))
}

func (s *Scan) addRandom(run []graph.Edge) {
	for _, e := range run {
		if g := uint32(mix.Pair(^s.seed, e.U, e.V)); s.random.wants(e, g) {
			s.random.add(e, g, s.seed)
		}
	}
}

func (s *Scan) noteShortfall(e graph.Edge, excess float64) {
	if excess > 0 {
		raise(&s.shortfall[e.U], excess)
		raise(&s.shortfall[e.V], excess)
	}
}

func raise(at *atomic.Uint64, x float64) {
	for raised := math.Float64bits(x); ; {
		if old := at.Load(); old >= raised || at.CompareAndSwap(old, raised) {
			return
		}
	}
}

// Offers returns the edges offered, with repeats.
func (s *Scan) Offers() []graph.Edge {
	edges := s.best.appendEdges(make([]graph.Edge, 0, len(s.shortfall)*(bestOffers+randomOffers)), 0)
	if s.random != nil {
		edges = s.random.appendEdges(edges, 0)
	}
	return append(edges, s.watched...)
}

// Shortfall returns, by vertex, the excess weight of its worst uncovered edge, or 0.
func (s *Scan) Shortfall() []float64 {
	shortfall := make([]float64, len(s.shortfall))
	for v := range shortfall {
		shortfall[v] = math.Float64frombits(s.shortfall[v].Load())
	}
	return shortfall
}
