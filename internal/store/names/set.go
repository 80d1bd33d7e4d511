package names

import (
	"iter"
	"math/bits"

	"example.com/augmatch/internal/store/packed"
)

// A bitmap is kept in pages, so that a few large ids are cheap.
const (
	pageWords = 16
	pageBits  = 64 * pageWords
)

type page = [pageWords]uint64

// Set is a set of tokens that are numbers. The zero value is empty.
type Set []*page

func locate(number Token) (page, word uint32, bit uint64) {
	at := uint32(number)
	return at / pageBits, at / 64 % pageWords, 1 << (at % 64)
}

// Add adds a number.
func (s *Set) Add(number Token) {
	page, word, bit := locate(number)
	if int(page) >= len(*s) || (*s)[page] == nil {
		s.addPage(int(page))
	}
	(*s)[page][word] |= bit
}

func (s *Set) addPage(index int) {
	if index >= len(*s) {
		*s = append(*s, make([]*page, index+1-len(*s))...)
	}
	if (*s)[index] == nil {
		(*s)[index] = new(page)
	}
}

// AddBitmap adds the numbers whose bits are set.
func (s *Set) AddBitmap(words []uint64) {
	for i, word := range words {
		if word != 0 {
			s.addPage(i / pageWords)
			(*s)[i/pageWords][i%pageWords] |= word
		}
	}
}

// Has reports whether the set holds a number.
func (s Set) Has(number Token) bool {
	page, word, bit := locate(number)
	return int(page) < len(s) && s[page] != nil && s[page][word]&bit != 0
}

// Len returns how many numbers the set holds.
func (s Set) Len() int {
	count := 0
	for _, page := range s {
		for i := 0; page != nil && i < pageWords; i++ {
			count += bits.OnesCount64(page[i])
		}
	}
	return count
}

// All yields the numbers in rising order.
func (s Set) All() iter.Seq[Token] {
	return func(yield func(Token) bool) {
		for p, page := range s {
			for i := 0; page != nil && i < pageWords; i++ {
				for word := page[i]; word != 0; word &= word - 1 {
					if !yield(Token(p*pageBits + 64*i + bits.TrailingZeros64(word))) {
						return
					}
				}
			}
		}
	}
}

type packedPage struct {
	Index int64
	Words page
}

// Pack writes the set.
func (s Set) Pack(w *packed.Writer) {
	var pages []packedPage
	for index, page := range s {
		if page != nil {
			pages = append(pages, packedPage{int64(index), *page})
		}
	}
	packed.Put(w, pages)
}

// AddPacked adds the numbers of a set that Pack wrote.
func (s *Set) AddPacked(r *packed.Reader) {
	for _, page := range packed.Get[packedPage](r) {
		s.addPage(int(page.Index))
		for i, word := range page.Words {
			(*s)[page.Index][i] |= word
		}
	}
}
