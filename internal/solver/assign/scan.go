package assign

import (
	"math"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/kernel/exactsum"
	"example.com/augmatch/internal/kernel/sieve"
	"example.com/augmatch/internal/solver/dual"
	"example.com/augmatch/internal/solver/scan"
)

// Dual is a solution's dual as a scan.Dual. Its random offers are among the edges that it does not cover.
type Dual struct {
	problem  Problem
	solution Solution
	quotas   scan.Quotas
	seed     uint64
	reach    float64
	isFirst  bool
	ceiling  ceiling
	cover    dual.StackCover
	size     *dual.Cover // nil unless the solution bounds the number of pairs
	pairs    pairSet
	net      []float64 // see netPrices; only for a query on two sides
}

// NewDual readies a solution for a scan. The first scan has an empty one, and only collects offers.
func (p Problem) NewDual(s Solution, seed uint64) *Dual {
	n := len(p.Capacity)
	kind := rescan
	if s.Near != nil {
		kind = pricedScan
	} else if len(s.Dual.Layers) == 0 {
		kind = blindScan
	}
	isFirst := kind != rescan
	d := &Dual{
		problem: p, solution: s, quotas: p.quotas(kind), seed: seed, reach: s.Reach, isFirst: isFirst,
		ceiling: newCeiling(n, s.Dual.Layers), cover: dual.NewStackCover(s.Dual.Layers), pairs: newPairSet(n, s.Pairs),
	}
	if !isFirst && len(s.Dual.Size.Price) > 0 && !p.coversEveryPair(s.Dual.Size) {
		d.size = new(dual.NewCover(s.Dual.Size))
	}
	return d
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

// Quotas implements scan.Dual.
func (d *Dual) Quotas() scan.Quotas { return d.quotas }

// Measure implements scan.Dual. The edges must be distinct, and none may touch a vertex without capacity.
func (d *Dual) Measure(edges []graph.Edge, l *scan.Lane) {
	if d.isFirst {
		d.addFirst(l, edges)
		return
	}
	d.addBest(l, edges)
	d.addAugmenting(l, edges)
}

// MayMatter is a sieve.Test that passes every edge that Measure would note. The sign turns a weight into a gain.
func (d *Dual) MayMatter(run []graph.Edge, sign float64, l *scan.Lane) (chosen uint64) {
	switch {
	case d.size != nil:
		return sieve.InOrder(math.MaxUint64, len(run))
	case d.isFirst:
		return d.mayBeFirst(run, sign, l.Best.Bars(), l.Random.Bars())
	}
	return d.ceiling.mayRank(run, sign, -d.reach, l.Best.Bars())
}

func (d *Dual) mayBeFirst(run []graph.Edge, sign float64, best, random scan.Bars) (chosen uint64) {
	for _, e := range run {
		e.W = sign*e.W + 0
		chosen += chosen + (sieve.Bit(rankOf(e.W) >= best.Of(e)) | sieve.Bit(d.randomRank(e) >= random.Of(e)))
	}
	return sieve.InOrder(chosen, len(run))
}

func (d *Dual) addFirst(l *scan.Lane, edges []graph.Edge) {
	for _, e := range edges {
		if rank := rankOf(e.W + 0); l.Best.Wants(e, rank) {
			l.Best.Add(e, d.untied(e, rank))
		}
		if rank := d.randomRank(e); l.Random.Wants(e, rank) {
			l.Random.Add(e, rank)
		}
	}
}

func (d *Dual) addBest(l *scan.Lane, edges []graph.Edge) {
	var scratch exactsum.Sum
	for _, e := range edges {
		if most := d.ceiling.of(e); most < -d.reach || most < 0 && !l.Best.Wants(e, rankOf(most)) {
			continue
		}

		excess := d.cover.Excess(e, &scratch) + 0
		if !(excess <= 0) {
			l.Excess.AddSum(scratch, 1)
			if rank := d.randomRank(e); l.Random.Wants(e, rank) && !d.pairs.has(e) {
				l.Random.Add(e, rank)
			}
		}
		if rank := d.untied(e, rankOf(excess)); !(excess < -d.reach) && l.Best.Wants(e, rank) && !d.pairs.has(e) {
			l.Best.Add(e, rank)
		}
	}
}

func (d *Dual) addAugmenting(l *scan.Lane, edges []graph.Edge) {
	if d.size == nil {
		return
	}
	for _, e := range edges {
		unit := graph.Edge{U: e.U, V: e.V, W: 1}
		if d.size.OverPrices(unit) > 0 && d.size.Excess(unit) > 0 && !d.pairs.has(e) {
			l.Augmenting++
			l.Random.Add(e, d.randomRank(e)|scan.Urgent) // before those that only have an excess
		}
	}
}

// noise is a cheap hash of an edge, whose top bits are the best.
func (d *Dual) noise(e graph.Edge) uint64 {
	x := (uint64(uint32(e.U))<<32 | uint64(uint32(e.V)) ^ d.seed) * 0x9e3779b97f4a7c15
	return (x ^ x>>32) * 0xd6e8feb86659fd93
}

func (d *Dual) untied(e graph.Edge, rank uint64) uint64 {
	return rank&^tieBits | d.noise(e)>>44 | 1
}

// randomRank puts the edges that are to be avoided last.
func (d *Dual) randomRank(e graph.Edge) uint64 {
	rank := d.noise(e)>>2 | 1
	if e.W > -hugeCost {
		rank |= 1 << 62
	}
	return rank
}

// tieBits is the part of a rank that breaks ties at random.
const tieBits = 1<<20 - 1

// rankOf maps a float to a number that orders as it does, to 32 bits of precision. Its tie bits are all set.
func rankOf(x float64) uint64 { return scan.Ordered(x) | tieBits }
