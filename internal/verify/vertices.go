package verify

import "example.com/augmatch/internal/store/names"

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
	pages  [2][2][]uint32 // by side, and by whether the token is a text: where each page starts in ids
	ids    []int32        // the first page stays empty, and stands for all that are missing
	tokens []names.Token  // in the order of their ids
	sides  []names.Side
}

func newIndex() index { return index{ids: make([]int32, pageSize)} }

func placeOf(token names.Token) (isText, place int32) {
	negative := token >> 31
	return -negative, token ^ negative
}

// slot returns where ids has a token's entry.
func (x *index) slot(side names.Side, token names.Token) uint32 {
	isText, place := placeOf(token)
	pages := x.pages[side&1][isText&1]
	page := uint(uint32(place)) / pageSize
	if page >= uint(len(pages)) {
		return 0
	}
	return pages[page] + uint32(place)%pageSize
}

// slotOf is slot for a name.
func (x *index) slotOf(side names.Side, name []byte) uint32 {
	token, found := x.table.Find(name)
	if !found {
		return 0
	}
	return x.slot(side, token)
}

// add returns a name's id, counting new ones from base.
func (x *index) add(side names.Side, name []byte, base int32) int32 {
	token := x.table.Token(name)
	if id := x.ids[x.slot(side, token)]; id != stranger {
		return id
	}

	isText, place := placeOf(token)
	pages := &x.pages[side][isText]
	for int(place/pageSize) >= len(*pages) {
		*pages = append(*pages, 0)
	}
	page := &(*pages)[place/pageSize]
	if *page == 0 {
		*page = uint32(len(x.ids))
		x.ids = extended(x.ids, len(x.ids)+pageSize)
	}

	id := base + int32(len(x.tokens))
	x.ids[*page+uint32(place)%pageSize] = id
	x.tokens = append(withRoom(x.tokens, 1), token)
	x.sides = append(withRoom(x.sides, 1), side)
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
