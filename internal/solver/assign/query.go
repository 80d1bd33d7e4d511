package assign

import (
	"math"
	"slices"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/kernel/exactsum"
	"example.com/augmatch/internal/kernel/parallel"
	"example.com/augmatch/internal/kernel/sieve"
	"example.com/augmatch/internal/solver/dual"
	"example.com/augmatch/internal/solver/scan"
)

// This file is for sources that compute their edges. A scan of those cannot add up what every edge
// has beyond its cover. It finds each vertex's shortfall instead, and Repair adds that to its price.

// How many random partners a vertex tries for each of its random offers.
const (
	firstDraws = 2
	laterDraws = 8
)

// Query implements scan.Dual.
func (d *Dual) Query() scan.Query {
	p, s := d.problem, d.solution
	best := scan.Search{Price: p.netPrices(s.Dual.Layers), Rank: d.rank, TieBits: tieBits, Floor: -math.MaxFloat64}
	if p.isTwoSided() && !p.AllWhole {
		d.net = slices.Clone(best.Price)
	}
	p.leaveOutCovered(best.Price, s.Outside)
	q := scan.Query{Sign: 1, Seed: d.seed, Draws: firstDraws, DrawRank: d.randomRank}
	if s.Near != nil {
		q.Draws, q.Near = 0, s.Near
		best.Tolerance = s.Reach // of a guess, this is what it may overlook
	}
	if !d.isFirst {
		best.Tolerance = p.skippable(s)
		best.Floor = -max(d.reach, best.Tolerance)
		q.Draws, q.DrawRank = laterDraws, d.rankIfUncovered
	}
	if p.AllWhole && inHalves(s.Dual.Layers) {
		best.Grain = 0.5
		best.Tolerance = max(best.Tolerance, best.Grain/2) // which costs the bound nothing
	}
	q.Searches = append(q.Searches, best)

	if d.size != nil {
		// Size's prices are multiples of a half, so an uncovered edge has an excess of at least that.
		price := p.netPrices([]dual.Layer{{Certificate: s.Dual.Size, Bonus: 0.75}})
		lowest := min(0, slices.Min(s.Dual.Size.Price))
		for v, y := range s.Dual.Size.Price {
			if y+lowest >= 1 {
				price[v] = math.Inf(1)
			}
		}
		q.Searches = append(q.Searches, scan.Search{Price: price, Rank: d.rankIfAugmenting, Unweighted: true})
	}
	return q
}

func inHalves(layers []dual.Layer) bool {
	isFiner := func(x float64) bool { return 2*x != math.Trunc(2*x) }
	return !slices.ContainsFunc(layers, func(l dual.Layer) bool {
		return isFiner(l.Bonus) || slices.ContainsFunc(l.Price, isFiner) || slices.ContainsFunc(l.Value, isFiner)
	})
}

func (d *Dual) rank(e graph.Edge) (rank uint64, excess float64) {
	excess = d.excessOf(e)
	if !d.isFirst && d.pairs.has(e) {
		return 0, excess
	}
	return d.untied(e, rankOf(excess)), excess
}

// excessOf is exact close to zero, and elsewhere may be a little too high.
func (d *Dual) excessOf(e graph.Edge) float64 {
	if d.net != nil {
		u, v := d.net[e.U], d.net[e.V]
		room := float64((math.Abs(e.W) + math.Abs(u) + math.Abs(v)) * 0x1p-51)
		if excess := e.W - u - v; math.Abs(excess) > room*0x1p34 {
			return excess + room
		}
	}
	var scratch exactsum.Sum
	return d.cover.Excess(e, &scratch) + 0
}

func (d *Dual) rankIfUncovered(e graph.Edge) uint64 {
	if d.ceiling.of(e) < 0 {
		return 0
	}
	if rank, excess := d.rank(e); rank == 0 || !(excess > 0) {
		return 0
	}
	return d.randomRank(e)
}

func (d *Dual) rankIfAugmenting(e graph.Edge) (rank uint64, excess float64) {
	excess = d.size.Excess(graph.Edge{U: e.U, V: e.V, W: 1})
	if excess <= 0 || d.pairs.has(e) {
		return 0, excess
	}
	return d.randomRank(e) | scan.Urgent, excess
}

// netPrices returns each vertex's price in all layers less its share of the bonus, rounded down. With
// sides, the median right price moves to the left, so that the two do not cancel and blunt the filters.
func (p Problem) netPrices(layers []dual.Layer) []float64 {
	shares, moved := [2]float64{1, 0}, [2]float64{-1, 1}
	median := 0
	switch {
	case !p.isTwoSided():
		shares[1], moved[1] = 0.5, 0
	case len(layers) > 0 && p.members(1) > 0:
		rights := layers[0].Price[p.Lefts:]
		ordered := slices.Clone(rights)
		slices.Sort(ordered)
		median = p.Lefts + slices.Index(rights, ordered[len(rights)/2])
	}

	price := make([]float64, len(p.Capacity))
	parallel.Ranges(len(price), 1<<12, func(lo, hi int) {
		var negated exactsum.Sum
		for v := lo; v < hi; v++ {
			negated.Reset()
			for _, layer := range layers {
				negated.Add(layer.Bonus * shares[p.sideOf(v)])
				negated.Add(layer.Price[median] * moved[p.sideOf(v)])
				negated.Add(-layer.Price[v])
			}
			price[v] = 0 - negated.Above()
			if p.Capacity[v] == 0 {
				price[v] = math.Inf(1)
			}
		}
	})
	return price
}

// sideOf is 0 for a left vertex, and 1 for a right one or one without a side.
func (p Problem) sideOf(v int) int { return int(sieve.Bit(v >= p.Lefts)) }

func (p Problem) members(side int) int { return [2]int{p.Lefts, len(p.Capacity) - p.Lefts}[side] }

// skippable returns the excess that a scan may overlook at each vertex. Where edges tie, it then
// need not look at them all.
func (p Problem) skippable(s Solution) float64 {
	var seats [2]float64
	for v, capacity := range p.Capacity {
		seats[p.sideOf(v)] += float64(capacity)
	}
	if !p.isTwoSided() {
		seats[0] = seats[1]
	}
	allowed := max(p.rounding(s.Pairs), p.Epsilon*math.Abs(Total(s.Pairs).Value()))
	return allowed / 4 / max(1, min(seats[0], seats[1]))
}

// Repair returns a solution whose dual covers every edge but the pairs, given a scan's shortfalls,
// and what the pairs have beyond it. The cheaper side pays, or without sides each end pays half.
func (p Problem) Repair(s Solution, shortfall []float64) (Solution, []float64) {
	raise := make([]float64, len(shortfall))
	for v, short := range shortfall {
		if short > 0 {
			raise[v] = math.Nextafter(short, math.Inf(1)) // it was rounded
		}
	}
	if silent := p.silentSide(); silent >= 0 {
		clear([2][]float64{raise[:p.Lefts], raise[p.Lefts:]}[silent])
	} else {
		raise = p.pricesFrom(raise)
	}

	if len(s.Dual.Layers) == 0 || slices.ContainsFunc(raise, func(y float64) bool { return y > 0 }) {
		s.Dual.Layers = append(slices.Clip(s.Dual.Layers), dual.Layer{Certificate: dual.Certificate{Price: raise}})
	}
	return s, p.excess(s.Dual.Layers, s.Pairs).Parts()
}

// StartFrom is Start after a scan for a guess, which may be empty.
func (p Problem) StartFrom(guess Solution, edges []graph.Edge, shortfall []float64) Solution {
	start, _ := p.Repair(Solution{Dual: dual.Stack{Layers: guess.Dual.Layers}}, shortfall)
	if guess.Near != nil {
		edges = slices.DeleteFunc(slices.Clone(edges), func(e graph.Edge) bool { return e.V < guess.Near[e.U][0] || e.V >= guess.Near[e.U][1] })
	}
	start.Pairs = p.firstCome(edges)
	return start
}
