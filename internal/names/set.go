package names

import (
	"iter"
	"math/bits"
)

// Set is a set of tokens, as two bitmaps: numbers, then texts.
type Set [2][]uint64

func locate(token Token) (kind int32, word int, bit uint64) {
	sign := token >> 31
	at := uint32(token ^ sign)
	return sign & 1, int(at / 64), 1 << (at % 64)
}

// Add adds token.
func (s *Set) Add(token Token) {
	kind, word, bit := locate(token)
	if word >= len(s[kind]) {
		s[kind] = append(s[kind], make([]uint64, word+1-len(s[kind]))...)
	}
	s[kind][word] |= bit
}

// Merge adds other's tokens, whose texts become the tokens that rename gives by index.
func (s *Set) Merge(other Set, rename []Token) {
	s[0] = append(s[0], make([]uint64, max(0, len(other[0])-len(s[0])))...)
	for i, word := range other[0] {
		s[0][i] |= word
	}
	for token := range (Set{nil, other[1]}).All() {
		s.Add(rename[^token])
	}
}

// All yields the numbers in rising order, then the texts in order of their making.
func (s Set) All() iter.Seq[Token] {
	return func(yield func(Token) bool) {
		for kind, words := range s {
			for i, word := range words {
				for ; word != 0; word &= word - 1 {
					if !yield(Token(64*i+bits.TrailingZeros64(word)) ^ -Token(kind)) {
						return
					}
				}
			}
		}
	}
}

// Ranks numbers a set's tokens in the order of All, in a table small enough to stay in cache.
type Ranks struct {
	words [2][]rankedWord
	End   int // one past the last id
}

type rankedWord struct {
	bits   uint64
	before int32
}

// NewRanks numbers s from first.
func NewRanks(s Set, first int) *Ranks {
	r := &Ranks{End: first}
	for kind, words := range s {
		r.words[kind] = make([]rankedWord, len(words))
		for i, word := range words {
			r.words[kind][i] = rankedWord{word, int32(r.End)}
			r.End += bits.OnesCount64(word)
		}
	}
	return r
}

// ID returns the id of a token of the set.
func (r *Ranks) ID(token Token) int32 {
	kind, word, bit := locate(token)
	w := r.words[kind][word]
	return w.before + int32(bits.OnesCount64(w.bits&(bit-1)))
}
