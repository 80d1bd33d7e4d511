package region

import (
	"math"

	"example.com/augmatch/internal/kernel/prefetch"
)

// Logarithms are in fixed point, and powers of two are linear between whole ones. That is exact
// enough here, and unlike math.Exp it gives the same result on every processor.
const (
	fixedBits   = 16
	fixedOne    = 1 << fixedBits
	longestMove = 6 * fixedOne
	loadBits    = 24 // a load of 1 is 2^loadBits
)

// Adding rounder leaves a small number, rounded, in the low bits of the sum. The others bound those bits.
const (
	rounder       = 0x1.8p52
	leastExponent = 0x4338<<48 - loadBits*fixedOne
	mostExponent  = 0x4338<<48 + longestMove + fixedOne
)

// leastTemperature keeps a quotient finite.
const leastTemperature = 0x1p-960

// weighing finds the loads of a block's vertices in a soft matching.
type weighing struct {
	Adjacency
	price       []Coarse // by vertex
	own         []Coarse // by place
	scale       Scale
	temperature float64
}

// weighed is a vertex's heaviest edge, and its load.
type weighed struct {
	heaviest float64
	load     int64
}

func (w *weighing) weigh(place int) weighed {
	lo, hi := w.Start[place], w.Start[place+1]
	prefetch.Targets(w.price, w.ahead(lo, hi))

	v := weighed{heaviest: heaviestOf(w.Weight[lo:hi])}
	own := w.scale.price(w.own[place])
	factor := fixedOne / (float64(w.temperature*v.heaviest) + leastTemperature)
	for k := lo; k < hi; k++ {
		exponent := float64((w.Weight[k]-w.scale.price(w.price[w.To[k]])-own)*factor) + rounder
		raised := min(max(int64(math.Float64bits(exponent)), leastExponent), mostExponent) - leastExponent
		v.load += (fixedOne+raised&(fixedOne-1))<<(raised>>fixedBits&63)>>fixedBits - 1
	}
	return v
}
