package assign

import (
	"sync"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/kernel/exactsum"
	"example.com/augmatch/internal/solver/core"
	"example.com/augmatch/internal/solver/dual"
)

// Scan measures edges against a solution's dual, and collects each vertex's offers to the core:
// the edges with most excess, and a few at random among those that it does not cover. The random
// ones matter because everyone's best edges may lead to the same few vertices.
//
// Goroutines may call Add at once.
type Scan struct {
	vertices int
	seed     uint64
	reach    float64
	isFirst  bool
	ceiling  ceiling
	gauge    dual.Gauge
	size     *dual.Cover // nil unless the solution bounds the number of pairs
	pairs    pairSet

	lanes *lanes

	mu         sync.Mutex
	excess     exactsum.Sum
	augmenting int64
}

// NewScan starts a scan. The first has an empty solution, and only collects offers.
func (p Problem) NewScan(s Solution, seed uint64) *Scan {
	return p.NewRangeScan(s, seed, 0, len(p.Capacity))
}

// NewRangeScan starts a scan that keeps the offers of the vertices from lo up to hi alone.
func (p Problem) NewRangeScan(s Solution, seed uint64, lo, hi int) *Scan {
	n := len(p.Capacity)
	best, random := p.quotas(len(s.Dual.Layers) > 0)
	for _, quota := range [2][]int32{best, random} {
		clear(quota[:lo])
		clear(quota[hi:])
	}

	scan := &Scan{
		vertices: n, seed: seed, reach: s.Reach, isFirst: len(s.Dual.Layers) == 0,
		ceiling: newCeiling(n, s.Dual.Layers), gauge: dual.NewGauge(s.Dual.Layers), pairs: newPairSet(n, s.Pairs),
	}
	if len(s.Dual.Size.Price) > 0 && !p.coversEveryPair(s.Dual.Size) {
		scan.size = new(dual.NewCover(s.Dual.Size))
	}
	scan.lanes = newLanes(best, random)
	return scan
}

// coversEveryPair reports whether a bound on the size holds for any edges at all, as it does
// when a whole side is full. The scan then need not look at it.
func (p Problem) coversEveryPair(size dual.Certificate) bool {
	allReach := func(lo, hi int, least float64) bool {
		for v := lo; v < hi; v++ {
			if size.Price[v] < least && p.Capacity[v] > 0 {
				return false
			}
		}
		return true
	}
	n := len(p.Capacity)
	return allReach(0, n, 0.5) || p.isTwoSided() && (allReach(0, p.Lefts, 1) || allReach(p.Lefts, n, 1))
}

// Add reads distinct edges, none of which may touch a vertex without capacity.
func (s *Scan) Add(edges []graph.Edge) {
	l := s.lanes.take()
	defer s.lanes.giveBack(l)
	if s.isFirst {
		s.addFirst(l, edges)
		return
	}
	excess := s.addBest(l, edges)
	augmenting := s.addAugmenting(l, edges)

	s.mu.Lock()
	defer s.mu.Unlock()
	s.excess.AddSum(excess, 1)
	s.augmenting += augmenting
}

func (s *Scan) addFirst(l lane, edges []graph.Edge) {
	for _, e := range edges {
		if rank := rankOf(e.W + 0); l.best.wants(e, rank) {
			l.best.add(e, s.untied(e, rank))
		}
		if rank := s.randomRank(e); l.random.wants(e, rank) {
			l.random.add(e, rank)
		}
	}
}

func (s *Scan) addBest(l lane, edges []graph.Edge) (sum exactsum.Sum) {
	var scratch exactsum.Sum
	for _, e := range edges {
		if most := s.ceiling.of(e); most < -s.reach || most < 0 && !l.best.wants(e, rankOf(most)) {
			continue
		}

		excess := s.gauge.Excess(e, &scratch) + 0
		if !(excess <= 0) {
			sum.AddSum(scratch, 1)
			if rank := s.randomRank(e); l.random.wants(e, rank) && !s.pairs.has(e) {
				l.random.add(e, rank)
			}
		}
		if rank := s.untied(e, rankOf(excess)); !(excess < -s.reach) && l.best.wants(e, rank) && !s.pairs.has(e) {
			l.best.add(e, rank)
		}
	}
	return sum
}

func (s *Scan) addAugmenting(l lane, edges []graph.Edge) (count int64) {
	if s.size == nil {
		return 0
	}
	for _, e := range edges {
		unit := graph.Edge{U: e.U, V: e.V, W: 1}
		if s.size.OverPrices(unit) > 0 && s.size.Excess(unit) > 0 && !s.pairs.has(e) {
			count++
			l.random.add(e, s.randomRank(e)|1<<63) // before those that only have an excess
		}
	}
	return count
}

// noise is a cheap hash of an edge, whose top bits are the best.
func (s *Scan) noise(e graph.Edge) uint64 {
	x := (uint64(uint32(e.U))<<32 | uint64(uint32(e.V)) ^ s.seed) * 0x9e3779b97f4a7c15
	return (x ^ x>>32) * 0xd6e8feb86659fd93
}

func (s *Scan) untied(e graph.Edge, rank uint64) uint64 {
	return rank&^tieBits | s.noise(e)>>44 | 1
}

// randomRank puts the edges that are to be avoided last.
func (s *Scan) randomRank(e graph.Edge) uint64 {
	rank := s.noise(e)>>2 | 1
	if e.W > -hugeCost {
		rank |= 1 << 62
	}
	return rank
}

// Findings ends the scan.
func (s *Scan) Findings() Findings {
	l := s.lanes.join()
	offers := make([]graph.Edge, 0, len(l.best.heaps)+len(l.random.heaps))
	offers = l.random.appendEdges(l.best.appendEdges(offers))
	return Findings{Offers: core.Union(s.vertices, offers), Excess: s.excess.Parts(), Augmenting: s.augmenting}
}

// Merge takes in what a scan of other edges found against the same solution. The outcome is
// that of one scan of them all.
func (s *Scan) Merge(f Findings) {
	excess, augmenting := s.excess.Clone(), s.augmenting
	s.Add(f.Offers)

	excess.AddSum(f.ExcessSum(), 1)
	s.excess, s.augmenting = excess, augmenting+f.Augmenting
}
