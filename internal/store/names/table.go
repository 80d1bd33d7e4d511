// Package names turns vertex names into dense ids and back.
//
// A name first becomes a token. A small number written in the plain way is its own token, so
// that numeric edge lists need no hashing; any other name is text, so 007 is not 7.
package names

import (
	"bytes"
	"errors"
	"hash/maphash"
	"math/bits"
	"slices"

	"example.com/augmatch/internal/kernel/digits"
	"example.com/augmatch/internal/kernel/prefetch"
	"example.com/augmatch/internal/memory"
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
func (l *List) At(i int) []byte { return l.Data[l.start(i):l.End[i]] }

func (l *List) start(i int) int64 {
	if i == 0 {
		return 0
	}
	return l.End[i-1]
}

// fetchData starts to fetch the first and the last byte of some texts, up to a prefetch.Step of them.
func (l *List) fetchData(texts []int32) {
	var places [2 * prefetch.Step]int32
	for i, text := range texts {
		places[2*i] = int32(l.start(int(text)))
		places[2*i+1] = int32(l.End[text] - 1)
	}
	prefetch.Targets(l.Data, places[:2*len(texts)])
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

	// Hasty has the table add texts without looking them up, so that a text may get several
	// tokens. Another table's Tokens can then look them all up at once, which is faster.
	Hasty bool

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
	if t.Hasty {
		t.Add(name)
		return -Token(len(t.End))
	}
	t.makeRoom(1)
	return t.textToken(name, hashOf(name))
}

// HastyBytes is how much text a hasty table should hold.
const HastyBytes = 2 << 20

// IsFull reports whether it is time to look a hasty table's texts up.
func (t *Table) IsFull() bool { return t.Hasty && len(t.Data) >= HastyBytes }

func hashOf(name []byte) uint64 { return maphash.Bytes(hashSeed, name) >> 32 }

func (t *Table) textToken(name []byte, hash uint64) Token {
	slot := t.probe(name, hash)
	if *slot == 0 {
		t.Add(name)
		*slot = hash<<32 | uint64(len(t.End))
	}
	return -Token(uint32(*slot))
}

// Reserve gives an empty table room for some texts, since growing costs more than all lookups.
func (t *Table) Reserve(texts, bytes int) {
	if texts > cap(t.End) {
		t.End = memory.Make[int64](texts)[:0]
	}
	if bytes > cap(t.Data) {
		t.Data = memory.Make[byte](bytes)[:0]
	}
	t.makeRoom(min(texts, bytes/16))
}

// Reset forgets all texts, and keeps their memory.
func (t *Table) Reset() {
	t.List = List{t.Data[:0], t.End[:0]}
	clear(t.slots)
}

// Memory returns the bytes that the table needs. A list that grows is held twice for a moment.
func (t *Table) Memory() int64 { return int64(2*cap(t.Data) + 16*cap(t.End) + 16*cap(t.slots)) }

// Find returns name's token if it needs none made.
func (t *Table) Find(name []byte) (Token, bool) {
	if token, ok := number(name); ok || len(t.slots) == 0 {
		return token, ok
	}
	slot := t.probe(name, hashOf(name))
	return -Token(uint32(*slot)), *slot != 0
}

func (t *Table) probe(name []byte, hash uint64) *uint64 {
	for i, mask := hash, uint64(len(t.slots)-1); ; i++ {
		slot := &t.slots[i&mask]
		if *slot == 0 || *slot>>32 == hash && bytes.Equal(t.At(int(uint32(*slot))-1), name) {
			return slot
		}
	}
}

// makeRoom keeps three slots in eight empty, with some more texts.
func (t *Table) makeRoom(more int) {
	if needed := (len(t.End) + more) * 8 / 5; needed > len(t.slots) {
		t.grow(max(256, 1<<bits.Len(uint(needed-1))))
	}
}

func (t *Table) grow(slots int) {
	old := t.slots
	t.slots = memory.Make[uint64](slots)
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
