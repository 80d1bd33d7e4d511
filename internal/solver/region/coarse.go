package region

import (
	"math"

	"example.com/augmatch/internal/kernel/parallel"
	"example.com/augmatch/internal/memory"
)

// Coarse is a price to three digits, on a Scale. Soften's scans mostly wait for the prices that they
// look up, and need no more than that.
type Coarse uint16

// Scale gives Coarse prices 64 doublings, which end above a bound on the best matching. What lies
// below them is too light to matter.
type Scale struct{ lowest int64 }

// coarseShift leaves ten bits of a float's fraction.
const coarseShift = 42

// ScaleFor returns the scale for a graph with such a bound.
func ScaleFor(bound float64) Scale {
	const doubling = 1 << (52 - coarseShift)
	highest := min(int64(math.Float64bits(bound)>>coarseShift)+doubling, int64(math.Float64bits(math.MaxFloat64)>>coarseShift))
	return Scale{max(0, highest-math.MaxUint16)}
}

// nearest takes a negative price for the lowest.
func (s Scale) nearest(price float64) Coarse {
	step := (int64(math.Float64bits(price))>>(coarseShift-1) + 1) >> 1
	return Coarse(min(max(0, step-s.lowest), math.MaxUint16))
}

func (s Scale) price(c Coarse) float64 {
	return math.Float64frombits(uint64(s.lowest+int64(c)) << coarseShift)
}

// Coarsen rounds prices.
func (s Scale) Coarsen(prices []float64) []Coarse {
	coarse := memory.Make[Coarse](len(prices))
	parallel.Ranges(len(prices), 1<<16, func(lo, hi int) {
		for v := lo; v < hi; v++ {
			coarse[v] = s.nearest(prices[v])
		}
	})
	return coarse
}

// roughen changes no price.
func (s Scale) roughen(buffer []Rough, prices []Coarse) []Rough {
	buffer = buffer[:0]
	for _, c := range prices {
		buffer = append(buffer, roughly(s.price(c)))
	}
	return buffer
}
