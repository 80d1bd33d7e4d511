// Package names turns vertex names into dense ids and back.
//
// A name first becomes a token. A small number written in the plain way is its own token, so
// that numeric edge lists need no hashing; any other name is text, so 007 is not 7.
package names

import (
	"bytes"
	"errors"
	"hash/maphash"
	"slices"

	"example.com/augmatch/internal/kernel/digits"
	"example.com/augmatch/internal/store/packed"
)

// Limits on names.
const (
	MaxLength   = 1 << 16
	MaxVertices = 2_000_000_000

	// NumberLimit caps the memory that one large id can cost. Larger numbers are text.
	NumberLimit = 1 << 27
)

// ErrTooMany reports a graph above MaxVertices.
var ErrTooMany = errors.New("the graph has more than 2,000,000,000 vertices")

// Token is a number below NumberLimit, or the complement of an index in a List.
type Token = int32

// List holds texts back to back.
type List struct {
	Data []byte
	End  []int64
}

// At returns text i, which the caller must not change.
func (l List) At(i int) []byte { return l.Data[l.start(i):l.End[i]] }

func (l List) start(i int) int64 {
	if i == 0 {
		return 0
	}
	return l.End[i-1]
}

// Add adds a text.
func (l *List) Add(text []byte) {
	l.Data = append(l.Data, text...)
	l.End = append(l.End, int64(len(l.Data)))
}

// Pack writes the list.
func (l List) Pack(w *packed.Writer) {
	packed.Put(w, l.Data)
	packed.Put(w, l.End)
}

// UnpackList reads what List.Pack wrote.
func UnpackList(r *packed.Reader) (List, error) {
	l := List{packed.Get[byte](r), packed.Get[int64](r)}
	if !slices.IsSorted(l.End) || len(l.End) > 0 && l.End[0] < 0 || l.start(len(l.End)) != int64(len(l.Data)) {
		return List{}, errInconsistent
	}
	return l, nil
}

// Append appends the name for which token stands.
func (l List) Append(to []byte, token Token) []byte {
	if token >= 0 {
		return digits.AppendInt(to, int64(token))
	}
	return append(to, l.At(int(^token))...)
}

// Table gives out tokens. The zero value is ready.
type Table struct {
	List

	// Forgetful has the table remember only the latest few texts, so that its lookups stay in the
	// cache. A text may then get several tokens.
	Forgetful bool

	slots []uint64 // the top half of a hash, then one more than an index; 0 is empty
}

var hashSeed = maphash.MakeSeed()

func number(name []byte) (Token, bool) {
	if len(name) == 0 || len(name) > 9 || name[0] == '0' && len(name) > 1 {
		return 0, false
	}
	var value Token
	for _, c := range name {
		if c-'0' > 9 {
			return 0, false
		}
		value = 10*value + Token(c-'0')
	}
	return value, value < NumberLimit
}

// Token returns name's token, making one if need be.
func (t *Table) Token(name []byte) Token {
	if token, ok := number(name); ok {
		return token
	}
	if t.Forgetful && len(t.slots) == recentSlots {
		return t.recentToken(name)
	}
	if 2*len(t.End) >= len(t.slots) {
		t.grow()
	}
	slot, hash := t.probe(name)
	if *slot == 0 {
		t.Add(name)
		*slot = hash<<32 | uint64(len(t.End))
	}
	return -Token(uint32(*slot))
}

const recentSlots = 1 << 17

// recentToken looks in two slots, and otherwise takes the first of them over.
func (t *Table) recentToken(name []byte) Token {
	hash := maphash.Bytes(hashSeed, name) >> 32
	first, second := &t.slots[hash%recentSlots], &t.slots[(hash+1)%recentSlots]
	for _, slot := range [2]uint64{*first, *second} {
		if slot>>32 == hash && slot != 0 && bytes.Equal(t.At(int(uint32(slot))-1), name) {
			return -Token(uint32(slot))
		}
	}
	t.Add(name)
	*first = hash<<32 | uint64(len(t.End))
	return -Token(len(t.End))
}

// Reset forgets all texts, and keeps their memory.
func (t *Table) Reset() {
	t.List = List{t.Data[:0], t.End[:0]}
	clear(t.slots)
}

// Find returns name's token if it needs none made.
func (t *Table) Find(name []byte) (Token, bool) {
	if token, ok := number(name); ok || len(t.slots) == 0 {
		return token, ok
	}
	slot, _ := t.probe(name)
	return -Token(uint32(*slot)), *slot != 0
}

func (t *Table) probe(name []byte) (slot *uint64, hash uint64) {
	hash = maphash.Bytes(hashSeed, name) >> 32
	for i, mask := hash, uint64(len(t.slots)-1); ; i++ {
		slot = &t.slots[i&mask]
		if *slot == 0 || *slot>>32 == hash && bytes.Equal(t.At(int(uint32(*slot))-1), name) {
			return slot, hash
		}
	}
}

func (t *Table) grow() {
	old := t.slots
	t.slots = make([]uint64, max(256, 2*len(old)))
	mask := uint64(len(t.slots) - 1)
	for _, slot := range old {
		if slot == 0 {
			continue
		}
		i := slot >> 32
		for t.slots[i&mask] != 0 {
			i++
		}
		t.slots[i&mask] = slot
	}
}
