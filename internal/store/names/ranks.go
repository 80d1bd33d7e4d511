package names

import (
	"math"
	"math/bits"
)

// Ranks numbers a set's tokens in rising order, in a table small enough to stay in cache.
type Ranks struct {
	shifts []int32 // by page: what turns a number into its id, or hasGaps
	pages  []*[pageWords]rankedWord
}

const hasGaps = math.MinInt32

type rankedWord struct {
	bits   uint64
	before int32
}

// NewRanks numbers s from first.
func NewRanks(s Set, first int) *Ranks {
	r := &Ranks{make([]int32, len(s)), make([]*[pageWords]rankedWord, len(s))}
	for p, page := range s {
		if page == nil {
			continue
		}
		r.shifts[p] = int32(first - p*pageBits)
		r.pages[p] = new([pageWords]rankedWord)
		for i, word := range page {
			r.pages[p][i] = rankedWord{word, int32(first)}
			first += bits.OnesCount64(word)
			if word != math.MaxUint64 {
				r.shifts[p] = hasGaps
			}
		}
	}
	return r
}

// ID returns the id of a number in the set.
func (r *Ranks) ID(number Token) int32 {
	if shift := r.shifts[uint32(number)/pageBits]; shift != hasGaps {
		return number + shift
	}
	return r.rank(number)
}

func (r *Ranks) rank(number Token) int32 {
	page, word, bit := locate(number)
	w := r.pages[page][word]
	return w.before + int32(bits.OnesCount64(w.bits&(bit-1)))
}
