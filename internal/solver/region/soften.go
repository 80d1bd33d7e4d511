package region

import (
	"math"
	"slices"
)

// Softenings is how many scans of Soften precede the first round. With 7, random graphs
// take a second round to reach 99%, which costs more than the scans.
const Softenings = 9

// The temperature starts at a share of each vertex's heaviest edge, and falls to a sixth of that.
// Both ends of an edge move at once, and would swing to and fro if each did not keep some of its last
// move, as in the heavy-ball method.
const (
	firstTemperature = 0.1
	cooling          = 0.795
	stepSize         = 1.2
	momentum         = 0.45
)

// Soften returns the block's prices after one entropic update, as in Sinkhorn's algorithm. Each
// vertex v adds up exp((w − y(u) − y(v)) / τ) over its edges, which is its load in a soft matching,
// and moves its price so as to bring that load toward 1. The prices need not cover the edges.
//
// The block's own prices of one scan earlier are given by place, or nil if they are those of the Start.
func (s *Scanner) Soften(a Adjacency, price, earlier []Coarse, scale Scale, scan int) []Coarse {
	temperature := firstTemperature / math.Log2E // for base 2
	for range scan {
		temperature *= cooling
	}

	s.coarse = lookUp(s.coarse, price, a.Vertices)
	s.weighed = slices.Grow(s.weighed[:0], len(a.Vertices))[:len(a.Vertices)]
	w := weighing{a, price, s.coarse, scale, temperature}
	for i := w.weighFirst(s.weighed); i < len(s.weighed); i++ {
		s.weighed[i] = w.weigh(i)
	}

	softened := make([]Coarse, len(a.Vertices))
	for i, v := range s.weighed {
		own, before := scale.price(s.coarse[i]), v.heaviest/2
		if earlier != nil {
			before = scale.price(earlier[i])
		}
		move := min(max(roughLog2(v.load), -longestMove), longestMove)
		step := float64(stepSize / fixedOne * temperature * v.heaviest * float64(move))
		softened[i] = scale.nearest(own + step + float64(momentum*(own-before)))
	}
	return softened
}

// roughLog2 uses that the bits of a float are nearly its logarithm.
func roughLog2(load int64) int64 {
	return int64(math.Float64bits(float64(load))>>(52-fixedBits)) - (1023+loadBits)*fixedOne
}

// Settle returns the block's prices after every edge has divided its weight between its ends.
// They cover every edge, and if the old ones did, none rises by more than the rounding.
func (s *Scanner) Settle(a Adjacency, price []Coarse, scale Scale) []float64 {
	s.coarse = lookUp(s.coarse, price, a.Vertices)
	s.own = scale.roughen(s.own, s.coarse)
	s.coarse = lookUp(s.coarse, price, a.To)
	s.prices = scale.roughen(s.prices, s.coarse)

	settled := make([]float64, len(a.Vertices))
	for i, v := range a.Vertices {
		var least highest
		for k := a.Start[i]; k < a.Start[i+1]; k++ {
			least = least.with(share(a.Weight[k], s.own[i], s.prices[k], v, a.To[k]))
		}
		settled[i] = least.value()
	}
	return settled
}
