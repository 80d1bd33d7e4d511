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
// that needs too many bits, the weights are rounded to the nearest step.
type grid struct {
	exponent     int     // a step is 2^exponent
	first, other float64 // their product is 2^-exponent, which alone could overflow
	shift        int     // a step is 2^shift units
}

func newGrid(largest float64, vertices, width int) grid {
	_, top := math.Frexp(largest)
	shift := bits.Len(uint(vertices))
	exponent := max(top-max(1, width-shift), -1074)
	half := exponent / 2
	return grid{exponent, math.Ldexp(1, -half), math.Ldexp(1, half-exponent), shift}
}

// steps rounds to the nearest step.
func (g grid) steps(w float64) int64 { return int64(math.RoundToEven(w * g.first * g.other)) }

// coarsened returns the grid whose step is the largest that divides every weight. Their steps,
// joined by a bitwise or, are given.
func (g grid) coarsened(joined int64) grid {
	if joined != 0 {
		g.shift += bits.TrailingZeros64(uint64(joined))
		g.exponent += bits.TrailingZeros64(uint64(joined))
	}
	return g
}

func (g grid) units(y float64) int64 { return int64(math.Ldexp(y, g.shift-g.exponent)) }

func (g grid) value(units int64) float64 { return math.Ldexp(float64(units), g.exponent-g.shift) }
