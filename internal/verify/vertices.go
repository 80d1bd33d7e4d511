package verify

import (
	"example.com/augmatch/internal/hugepage"
	"example.com/augmatch/internal/store/names"
)

// stranger stands for any vertex that neither the pairs nor the certificate mention. Real ids
// start at firstID, so that the two ends of a pair can differ in their last bit alone.
const (
	stranger int32 = 0
	firstID  int32 = 2
)

const pageSize = 1024

// index gives ids to names. Goroutines may find at once, as long as none adds.
type index struct {
	table  names.Table
	pages  [2][2][]*[pageSize]int32 // by side, and by whether the token is a text
	tokens []names.Token            // in the order of their ids
	sides  []names.Side
	spare  []int32 // for pages to come
}

func placeOf(token names.Token) (isText, place int32) {
	negative := token >> 31
	return -negative, token ^ negative
}

func (x *index) find(side names.Side, token names.Token) int32 {
	isText, place := placeOf(token)
	pages := x.pages[side][isText]
	page := uint(uint32(place)) / pageSize
	if page >= uint(len(pages)) || pages[page] == nil {
		return stranger
	}
	return pages[page][uint32(place)%pageSize]
}

// newPage cuts pages from slabs that grow with the index, so that large ones can be huge pages.
func (x *index) newPage() *[pageSize]int32 {
	const mostSlabPages = 1 << 11
	if len(x.spare) == 0 {
		x.spare = hugepage.Make[int32](pageSize * min(mostSlabPages, 1+len(x.tokens)/64))
	}
	page := (*[pageSize]int32)(x.spare)
	x.spare = x.spare[pageSize:]
	return page
}

// add returns a name's id, counting new ones from base.
func (x *index) add(side names.Side, name []byte, base int32) int32 {
	token := x.table.Token(name)
	if id := x.find(side, token); id != stranger {
		return id
	}

	isText, place := placeOf(token)
	pages := &x.pages[side][isText]
	for int(place/pageSize) >= len(*pages) {
		*pages = append(*pages, nil)
	}
	page := &(*pages)[place/pageSize]
	if *page == nil {
		*page = x.newPage()
	}

	id := base + int32(len(x.tokens))
	(*page)[place%pageSize] = id
	x.tokens = append(x.tokens, token)
	x.sides = append(x.sides, side)
	return id
}

// vertices numbers the names. The known ones are fixed before the pass, so that its readers need
// no lock. A stranger gets an id of its own only when one of its rows is set aside.
type vertices struct {
	bipartite        bool
	known, strangers index
}

// side returns the name space of a row's source (end 0) or target (end 1).
func (v *vertices) side(end int) names.Side {
	if v.bipartite && end == 1 {
		return names.Right
	}
	return names.Left
}

// end is one more than the last known id.
func (v *vertices) end() int32 { return firstID + int32(len(v.known.tokens)) }

func (v *vertices) addKnown(side names.Side, name []byte) int32 {
	return v.known.add(side, name, firstID)
}

func (v *vertices) addStranger(side names.Side, name []byte) int32 {
	return v.strangers.add(side, name, v.end())
}

func (v *vertices) name(id int32) []byte {
	if id < v.end() {
		return v.known.table.Append(nil, v.known.tokens[id-firstID])
	}
	return v.strangers.table.Append(nil, v.strangers.tokens[id-v.end()])
}
