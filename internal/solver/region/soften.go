package region

import (
	"math"
)

// Softenings is how many scans of Soften precede the first round. With half as many, random
// graphs take one round more, which costs more than the scans.
const Softenings = 12

// The temperature starts at a share of each vertex's heaviest edge, and falls to an eighth of that.
// Both ends of an edge move at once, so a full move would overshoot.
const (
	firstTemperature = 0.1
	cooling          = 0.825
	damping          = 0.75
)

// Soften returns the block's prices after one entropic update, as in Sinkhorn's algorithm. Each
// vertex v adds up exp((w − y(u) − y(v)) / τ) over its edges, which is its load in a soft matching,
// and moves its price so as to bring that load toward 1. The prices need not cover the edges.
func (s *Scanner) Soften(a Adjacency, price []float64, scan int) []float64 {
	temperature := firstTemperature / math.Log2E // for base 2
	for range scan {
		temperature *= cooling
	}

	s.lookUpPrices(a, price)
	softened := make([]float64, len(a.Vertices))
	for i, own := range s.own {
		weights := a.Weight[a.Start[i]:a.Start[i+1]]
		others := s.prices[a.Start[i]:a.Start[i+1]]
		tau := larger(temperature*heaviestOf(weights), 0x1p-960)

		scale := mantissaUnit / tau
		load := 0.0
		for k, w := range weights {
			load += roughExp2(float64((w - others[k] - own) * scale))
		}
		const longestMove = 4.3
		move := min(max(roughLog2(load), -longestMove), longestMove)
		softened[i] = max(0, own+float64(damping*tau*move))
	}
	return softened
}

// The bits of a float are nearly its logarithm, in these units. That is exact enough here, and
// unlike math.Exp it gives the same result on every processor.
const (
	mantissaUnit = 1 << 52
	bitsOfOne    = 1023 << 52
)

// roughExp2 takes its argument in mantissa units, and limits it to ±60.
func roughExp2(x float64) float64 {
	const sign = 1 << 63
	bits := math.Float64bits(x)
	size := min(bits&^sign, math.Float64bits(60*mantissaUnit))
	return math.Float64frombits(uint64(int64(math.Float64frombits(bits&sign|size)) + bitsOfOne))
}

func roughLog2(x float64) float64 {
	return float64(int64(math.Float64bits(x))-bitsOfOne) / mantissaUnit
}

// Settle returns the block's prices after every edge has divided its weight between its ends.
// They cover every edge, and if the old ones did, none rises.
func (s *Scanner) Settle(a Adjacency, price []float64) []float64 {
	s.lookUpPrices(a, price)
	return s.settled(a)
}

func (s *Scanner) settled(a Adjacency) []float64 {
	settled := make([]float64, len(a.Vertices))
	for i, v := range a.Vertices {
		least := 0.0
		for k := a.Start[i]; k < a.Start[i+1]; k++ {
			least = larger(least, share(a.Weight[k], s.own[i], s.prices[k], v < a.To[k]))
		}
		settled[i] = least
	}
	return settled
}
