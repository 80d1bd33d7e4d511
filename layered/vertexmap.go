package layered

import (
	"math/bits"

	"example.com/augmatch/internal/memory"
)

// vertexMap gives numbers to the vertices of one layer or walk. Those are mostly few, so unlike an
// array by vertex it stays in the cache. An entry counts only under the stamp that it was made with.
type vertexMap struct {
	entries []mapEntry
	shift   uint
}

type mapEntry struct {
	stamp         uint32
	vertex, value int32
}

// fit makes room for the given number of vertices under each later stamp.
func (t *vertexMap) fit(vertices int) {
	width := bits.Len(uint(vertices)) + 1
	t.shift = uint(64 - width)
	if cap(t.entries) < 1<<width {
		t.entries = memory.Make[mapEntry](1 << width)
	}
	t.entries = t.entries[:1<<width]
}

// at returns the place of a vertex's number, which is 0 if it is new. The stamp must be above 0.
func (t *vertexMap) at(stamp uint32, v int32) (value *int32, isNew bool) {
	for i := uint64(v) * 0x9e3779b97f4a7c15 >> (t.shift & 63); ; i = (i + 1) & uint64(len(t.entries)-1) {
		e := &t.entries[i]
		if e.stamp != stamp {
			*e = mapEntry{stamp, v, 0}
			return &e.value, true
		}
		if e.vertex == v {
			return &e.value, false
		}
	}
}
