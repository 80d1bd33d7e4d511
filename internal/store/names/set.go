package names

import (
	"iter"
	"math/bits"
)

// pageWords is the size of a page of a bitmap. Pages keep a few large ids cheap.
const pageWords = 16

// Set is a set of tokens, as two bitmaps: numbers, then texts. The zero value is empty.
type Set [2][]*[pageWords]uint64

// split returns a token's kind, 0 for a number and 1 for a text, and its place among that kind.
func split(token Token) (kind int32, place uint32) {
	sign := token >> 31
	return sign & 1, uint32(token ^ sign)
}

func locate(token Token) (kind int32, word uint32, bit uint64) {
	kind, at := split(token)
	return kind, at / 64, 1 << (at % 64)
}

// Add adds token.
func (s *Set) Add(token Token) {
	kind, word, bit := locate(token)
	if page := int(word / pageWords); page >= len(s[kind]) || s[kind][page] == nil {
		s.addPage(kind, page)
	}
	s[kind][word/pageWords][word%pageWords] |= bit
}

func (s *Set) addPage(kind int32, page int) {
	if page >= len(s[kind]) {
		s[kind] = append(s[kind], make([]*[pageWords]uint64, page+1-len(s[kind]))...)
	}
	s[kind][page] = new([pageWords]uint64)
}

// All yields the numbers in rising order, then the texts in order of their making.
func (s Set) All() iter.Seq[Token] {
	return func(yield func(Token) bool) {
		for kind, pages := range s {
			for p, page := range pages {
				for i := 0; page != nil && i < pageWords; i++ {
					for word := page[i]; word != 0; word &= word - 1 {
						if !yield(Token(64*(p*pageWords+i)+bits.TrailingZeros64(word)) ^ -Token(kind)) {
							return
						}
					}
				}
			}
		}
	}
}

// Ranks numbers a set's tokens in the order of All, in a table small enough to stay in cache.
type Ranks struct {
	pages [2][]*[pageWords]rankedWord
	End   int // one past the last id
}

type rankedWord struct {
	bits   uint64
	before int32
}

// NewRanks numbers s from first.
func NewRanks(s Set, first int) *Ranks {
	r := &Ranks{End: first}
	for kind, pages := range s {
		r.pages[kind] = make([]*[pageWords]rankedWord, len(pages))
		for p, page := range pages {
			if page == nil {
				continue
			}
			r.pages[kind][p] = new([pageWords]rankedWord)
			for i, word := range page {
				r.pages[kind][p][i] = rankedWord{word, int32(r.End)}
				r.End += bits.OnesCount64(word)
			}
		}
	}
	return r
}

// ID returns the id of a token of the set.
func (r *Ranks) ID(token Token) int32 {
	kind, word, bit := locate(token)
	w := r.pages[kind][word/pageWords][word%pageWords]
	return w.before + int32(bits.OnesCount64(w.bits&(bit-1)))
}
