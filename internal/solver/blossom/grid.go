package blossom

import (
	"math"
	"math/bits"

	"example.com/augmatch/graph"
)

// precision is how many bits lie between one step and the largest value that can arise.
// Weights are four units a step, which keeps every dual whole and leaves room for sums.
const precision = 57

// grid maps weights to integers by a power of two. It takes the coarsest step that divides
// all of them, so integers are exact. If that needs more than precision bits, weights are
// rounded up, and the duals still cover them.
type grid struct {
	exponent     int     // a step is 2^exponent
	first, other float64 // their product is 2^-exponent, which alone could overflow
	exact        bool
}

func newGrid(edges []graph.Edge, largest float64) grid {
	_, top := math.Frexp(largest)
	finest := top
	for _, e := range edges {
		if raw := math.Float64bits(e.W); e.W != 0 {
			finest = min(finest, max(1, int(raw>>52&0x7ff))-1075+bits.TrailingZeros64(raw|1<<52))
		}
	}
	exponent := max(finest, top-precision)
	half := exponent / 2
	return grid{exponent, math.Ldexp(1, -half), math.Ldexp(1, half-exponent), exponent == finest}
}

func (g grid) weight(w float64) int64 {
	steps := int64(math.Ceil(w * g.first * g.other))
	if w > 0 {
		steps = max(steps, 1) // the product may underflow
	}
	return 4 * steps
}

// price rounds to an even number of units, so that outer vertices meet at whole times.
func (g grid) price(y float64) int64 {
	if y <= 0 {
		return 0
	}
	return 2 * int64(math.Round(min(y*g.first*g.other*2, 1<<(precision+1))))
}

func (g grid) value(units int64) float64 {
	value := math.Ldexp(float64(units), g.exponent-2)
	if units > 0 && value < 0x1p-1022 && math.Ldexp(value, 2-g.exponent) < float64(units) {
		return math.Nextafter(value, 1) // a denormal was rounded down
	}
	return value
}
