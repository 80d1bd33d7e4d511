package bmatching

import (
	"math"
	"math/bits"
)

// precision is how many bits lie between one unit and the largest weight. It leaves an int64 room
// for prices of 512 times that weight; a problem that needs more starts again with fewer bits.
const precision = 52

// grid maps weights to whole steps, and a step to more units than a side has vertices. A matching
// whose prices are wrong by at most one unit is then optimal (Bertsekas, 1988).
//
// The step is the coarsest power of two that divides all the weights, so integers are exact. If
// that needs a few bits too many, the weights are rounded to the nearest step. If it needs more,
// such rounding would turn every tie into a problem of its own. So the weights keep all the digits
// that units have, and the auction ends within rounding of the optimum.
type grid struct {
	exponent     int     // a step is 2^exponent
	first, other float64 // their product is 2^-exponent, which alone could overflow
	shift        int     // a step is 2^shift units
	isTooFine    bool    // a step has too few units to prove a matching optimal
}

func newGrid(largest float64, vertices, width int) grid {
	_, top := math.Frexp(largest)
	shift := bits.Len(uint(vertices))
	exponent := max(top-max(1, width-shift), -1074)
	half := exponent / 2
	return grid{exponent: exponent, first: math.Ldexp(1, -half), other: math.Ldexp(1, half-exponent), shift: shift}
}

// weight returns a weight's units.
func (g grid) weight(w float64) int64 {
	const fewBits = 8
	steps := w * g.first * g.other
	if g.shift <= fewBits {
		return int64(math.RoundToEven(steps)) << g.shift
	}
	return int64(math.RoundToEven(steps * float64(int64(1)<<g.shift)))
}

// fitted returns the grid whose step is the largest that divides every weight. Their units,
// joined by a bitwise or, are given.
func (g grid) fitted(joined int64) grid {
	if joined != 0 {
		shift := bits.TrailingZeros64(uint64(joined))
		g.isTooFine = shift < g.shift
		g.exponent, g.shift = g.exponent+shift-g.shift, shift
	}
	return g
}

func (g grid) units(y float64) int64 { return int64(math.Ldexp(y, g.shift-g.exponent)) }

func (g grid) value(units int64) float64 { return math.Ldexp(float64(units), g.exponent-g.shift) }
