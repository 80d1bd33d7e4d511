package verify

import (
	"math"

	"example.com/augmatch/internal/kernel/parallel"
	"example.com/augmatch/internal/kernel/prefetch"
	"example.com/augmatch/internal/memory"
)

// screen tells from two bytes for each vertex that a row is no pair's, and is covered with room to
// spare. That settles most rows, and takes a sixth of the memory that their ids and prices do.
type screen struct {
	entries []uint16        // by slot of the index: a level, then a mark that the ends of a pair share
	floors  [levels]float64 // no price on a level is lower
}

// The levels have 2^stepBits steps to a doubling, and end at the highest price.
const (
	markBits = 5
	levels   = 1 << (16 - markBits)
	stepBits = 6
)

func stepOf(price float64) int64 { return int64(math.Float64bits(math.Abs(price)) >> (52 - stepBits)) }

// canScreen reports whether such rows are of no further concern.
func (c *checker) canScreen() bool {
	return c.certificate != nil && !c.certificate.inParts && c.limits == nil && c.keepsBest()
}

func newScreen(ids []int32, price []float64) *screen {
	lowest := int64(0) // the step of level 0
	for _, p := range price {
		lowest = max(lowest, stepOf(p)-(levels-1))
	}

	s := &screen{entries: memory.Make[uint16](len(ids))}
	for level := int64(1); level < levels; level++ {
		s.floors[level] = math.Float64frombits(uint64(lowest+level) << (52 - stepBits))
	}
	parallel.Ranges(len(ids), 1<<16, func(lo, hi int) {
		for slot := lo; slot < hi; slot++ {
			if slot%prefetch.Group == 0 {
				prefetch.Targets(price, ids[slot:min(hi, slot+prefetch.Group)])
			}
			level := max(0, stepOf(at(price, ids[slot]))-lowest)
			mark := ids[slot] / 2 % (1 << markBits)
			s.entries[slot] = uint16(level)<<markBits | uint16(mark)
		}
	})
	return s
}

// clears reports whether a row whose ends have these entries is settled. False means nothing.
func (s *screen) clears(a, b uint16, weight float64) bool {
	return s.floors[a>>markBits]+s.floors[b>>markBits] > weight && (a^b)%(1<<markBits) != 0 && weight > 0
}
