package region

import (
	"math"

	"example.com/augmatch/internal/prefetch"
)

// Softenings is how many scans of Soften precede the first round. With 12, random graphs
// take a second round to reach 99%, which costs more than the scans.
const Softenings = 16

// The temperature starts at a share of each vertex's heaviest edge, and falls to a sixth of that.
// Both ends of an edge move at once, so a full move would overshoot.
const (
	firstTemperature = 0.1
	cooling          = 0.885
	damping          = 0.95
)

// Soften returns the block's prices after one entropic update, as in Sinkhorn's algorithm. Each
// vertex v adds up exp((w − y(u) − y(v)) / τ) over its edges, which is its load in a soft matching,
// and moves its price so as to bring that load toward 1. The prices need not cover the edges.
func (s *Scanner) Soften(a Adjacency, price []Coarse, scale Scale, scan int) []Coarse {
	temperature := firstTemperature / math.Log2E // for base 2
	for range scan {
		temperature *= cooling
	}

	s.coarse = lookUp(s.coarse, price, a.Vertices)
	s.temperatures = s.temperatures[:0]
	for i := range a.Vertices {
		heaviest := heaviestOf(a.Weight[a.Start[i]:a.Start[i+1]])
		s.temperatures = append(s.temperatures, float64(temperature*heaviest)+0x1p-960)
	}

	softened := make([]Coarse, len(a.Vertices))
	for i, tau := range s.temperatures {
		lo, hi := a.Start[i], a.Start[i+1]
		prefetch.Targets(price, a.ahead(lo, hi))

		own := scale.price(s.coarse[i])
		load := scale.softLoad(a.Weight[lo:hi], a.To[lo:hi], price, own, tau)
		move := min(max(roughLog2(load), -longestMove), longestMove)
		moved := own + float64(damping/fixedOne*tau*float64(move))
		softened[i] = scale.nearest(moved)
	}
	return softened
}

// Logarithms are in fixed point, and powers of two are linear between whole ones. That is exact
// enough here, and unlike math.Exp it gives the same result on every processor.
const (
	fixedBits   = 16
	fixedOne    = 1 << fixedBits
	longestMove = 43 * fixedOne / 10
	loadBits    = 24 // a load of 1 is 2^loadBits
)

func (s Scale) softLoad(weights []float64, to []int32, price []Coarse, own, tau float64) (load int64) {
	// Adding this leaves a small number, rounded, in the low bits of the sum.
	const (
		rounder = 0x1.8p52
		least   = 0x4338<<48 - loadBits*fixedOne
		most    = 0x4338<<48 + 5*fixedOne // beyond the longest move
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
