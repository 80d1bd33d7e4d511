package region

import (
	"math"

	"example.com/augmatch/internal/prefetch"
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
	s.heaviest = s.heaviest[:0]
	for i := range a.Vertices {
		s.heaviest = append(s.heaviest, heaviestOf(a.Weight[a.Start[i]:a.Start[i+1]]))
	}

	// Each of these loops is short, so that the processor overlaps one vertex with the next.
	s.softLoads = s.softLoads[:0]
	for i, heaviest := range s.heaviest {
		lo, hi := a.Start[i], a.Start[i+1]
		prefetch.Targets(price, a.ahead(lo, hi))
		tau := float64(temperature*heaviest) + 0x1p-960
		s.softLoads = append(s.softLoads, scale.softLoad(a.Weight[lo:hi], a.To[lo:hi], price, scale.price(s.coarse[i]), tau))
	}

	softened := make([]Coarse, len(a.Vertices))
	for i, heaviest := range s.heaviest {
		own, before := scale.price(s.coarse[i]), heaviest/2
		if earlier != nil {
			before = scale.price(earlier[i])
		}
		move := min(max(roughLog2(s.softLoads[i]), -longestMove), longestMove)
		step := float64(stepSize / fixedOne * temperature * heaviest * float64(move))
		softened[i] = scale.nearest(own + step + float64(momentum*(own-before)))
	}
	return softened
}

// Logarithms are in fixed point, and powers of two are linear between whole ones. That is exact
// enough here, and unlike math.Exp it gives the same result on every processor.
const (
	fixedBits   = 16
	fixedOne    = 1 << fixedBits
	longestMove = 6 * fixedOne
	loadBits    = 24 // a load of 1 is 2^loadBits
)

func (s Scale) softLoad(weights []float64, to []int32, price []Coarse, own, tau float64) (load int64) {
	// Adding this leaves a small number, rounded, in the low bits of the sum.
	const (
		rounder = 0x1.8p52
		least   = 0x4338<<48 - loadBits*fixedOne
		most    = 0x4338<<48 + 7*fixedOne // beyond the longest move
	)
	factor := fixedOne / tau
	for k, w := range weights {
		exponent := float64((w-s.price(price[to[k]])-own)*factor) + rounder
		raised := min(max(int64(math.Float64bits(exponent)), least), most) - least
		load += (fixedOne+raised&(fixedOne-1))<<(raised>>fixedBits&63)>>fixedBits - 1
	}
	return load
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
	return s.settled(a)
}

func (s *Scanner) settled(a Adjacency) []float64 {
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
