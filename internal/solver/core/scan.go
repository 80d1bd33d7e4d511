package core

import (
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/mix"
	"example.com/augmatch/internal/parallel"
	"example.com/augmatch/internal/prefetch"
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
	for _, e := range edges {
		// A vertex's worst edge is among its best offers, so it always gets past these tests.
		// The first leaves out the sets, which can only lower the excess.
		if !s.best.wants(e, grade(s.cover.OverPrices(e))) {
			continue
		}
		if excess := s.cover.Excess(e); s.best.wants(e, grade(excess)) {
			s.best.add(e, grade(excess), s.seed)
			s.noteShortfall(e, excess)
		}
	}
	if s.random != nil {
		for _, e := range edges {
			if g := uint32(mix.Pair(^s.seed, e.U, e.V)); s.random.wants(e, g) {
				s.random.add(e, g, s.seed)
			}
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

func (s *Scan) noteShortfall(e graph.Edge, excess float64) {
	if excess > 0 {
		raise(&s.shortfall[e.U], excess)
		raise(&s.shortfall[e.V], excess)
	}
}

func raise(at *atomic.Uint64, x float64) {
	for bits := math.Float64bits(x); ; {
		if old := at.Load(); old >= bits || at.CompareAndSwap(old, bits) {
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

// Shortfall is what a scan of edges would report, for edges that are all in memory.
func Shortfall(c dual.Certificate, edges []graph.Edge) []float64 {
	s := Scan{cover: dual.NewCover(c), shortfall: make([]atomic.Uint64, len(c.Price))}
	parallel.Ranges(len(edges), 1<<16, func(lo, hi int) {
		for run := range slices.Chunk(edges[lo:hi], prefetch.Group) {
			prefetch.Ends(c.Price, run)
			for _, e := range run {
				if s.cover.OverPrices(e) > 0 {
					s.noteShortfall(e, s.cover.Excess(e))
				}
			}
		}
	})
	return s.Shortfall()
}

// Heaviest raises each vertex's entry to the weight of its heaviest edge, which is its
// shortfall under prices of zero.
func Heaviest(heaviest []float64, edges []graph.Edge) {
	// Bits order as non-negative floats do, and their maximum needs no branch.
	for _, e := range edges {
		bits := math.Float64bits(e.W)
		heaviest[e.U] = math.Float64frombits(max(bits, math.Float64bits(heaviest[e.U])))
		heaviest[e.V] = math.Float64frombits(max(bits, math.Float64bits(heaviest[e.V])))
	}
}

// Repair returns c with each price raised by half the vertex's shortfall, which covers every edge.
func Repair(c dual.Certificate, shortfall []float64) dual.Certificate {
	c.Price = slices.Clone(c.Price)
	for v, short := range shortfall {
		half := short / 2
		c.Price[v] += max(half, short-half) // half a denormal may round down
	}
	return c
}

// HeaviestEdges returns the weight of each vertex's heaviest edge. Two cores take half the edges each.
func HeaviestEdges(n int, edges []graph.Edge) []float64 {
	halves := [2][]float64{make([]float64, n), make([]float64, n)}
	parallel.Each(2, parallel.Workers(), func(_, half int) {
		lo, hi := parallel.Share(len(edges), half, 2)
		for run := range slices.Chunk(edges[lo:hi], prefetch.Group) {
			prefetch.Ends(halves[half], run)
			Heaviest(halves[half], run)
		}
	})
	for v, other := range halves[1] {
		halves[0][v] = math.Float64frombits(max(math.Float64bits(halves[0][v]), math.Float64bits(other)))
	}
	return halves[0]
}
