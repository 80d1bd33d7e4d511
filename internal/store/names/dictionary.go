package names

import (
	"errors"
	"slices"

	"example.com/augmatch/internal/store/packed"
)

// Side tells the two name spaces of a bipartite graph apart. Other graphs have only Left.
type Side = uint8

// The sides: the source column and the target column.
const (
	Left Side = iota
	Right
)

// Dictionary gives the name and side of each vertex id.
type Dictionary struct {
	Texts  List
	Tokens []Token
	Sides  []Side
}

// Len returns the number of vertices.
func (d *Dictionary) Len() int { return len(d.Tokens) }

// Append appends the name of vertex v.
func (d *Dictionary) Append(to []byte, v int32) []byte { return d.Texts.Append(to, d.Tokens[v]) }

// Name returns the name of vertex v.
func (d *Dictionary) Name(v int32) string { return string(d.Append(nil, v)) }

// Pack writes the dictionary.
func Pack(w *packed.Writer, d *Dictionary) {
	packed.Put(w, d.Texts.Data)
	packed.Put(w, d.Texts.End)
	packed.Put(w, d.Tokens)
	packed.Put(w, d.Sides)
}

// Unpack reads what Pack wrote.
func Unpack(r *packed.Reader) (*Dictionary, error) {
	d := &Dictionary{List{packed.Get[byte](r), packed.Get[int64](r)}, packed.Get[Token](r), packed.Get[Side](r)}
	ends := d.Texts.End
	if len(d.Sides) != len(d.Tokens) || !slices.IsSorted(ends) ||
		len(ends) > 0 && (ends[0] < 0 || ends[len(ends)-1] > int64(len(d.Texts.Data))) ||
		slices.ContainsFunc(d.Tokens, func(t Token) bool { return int(^t) >= len(ends) || t >= NumberLimit }) ||
		slices.ContainsFunc(d.Sides, func(s Side) bool { return s > Right }) {
		return nil, errors.New("its names are inconsistent")
	}
	return d, nil
}

// Unknown is the id of a name that is not in the graph.
const Unknown int32 = -1

const pageSize = 4096

// Index gives ids to tokens in the order it meets them. The zero value is ready.
type Index struct {
	Table  Table
	tokens []Token
	sides  []Side
	pages  [2][2][]*[pageSize]int32 // by side and kind: one more than each id
}

// NewIndex returns an index that gives d's ids.
func NewIndex(d *Dictionary) *Index {
	x := new(Index)
	var name []byte
	for v, side := range d.Sides {
		name = d.Append(name[:0], int32(v))
		x.ID(side, x.Table.Token(name))
	}
	return x
}

// Len returns the number of ids given.
func (x *Index) Len() int { return len(x.tokens) }

// ID returns the id of a token of x.Table, giving it the next one if it is new.
func (x *Index) ID(side Side, token Token) int32 {
	kind, place := split(token)
	pages, at := &x.pages[side][kind], int(place)
	if at/pageSize >= len(*pages) {
		*pages = append(*pages, make([]*[pageSize]int32, at/pageSize+1-len(*pages))...)
	}
	page := &(*pages)[at/pageSize]
	if *page == nil {
		*page = new([pageSize]int32)
	}
	id := &(*page)[at%pageSize]
	if *id == 0 {
		x.tokens, x.sides = append(x.tokens, token), append(x.sides, side)
		*id = int32(len(x.tokens))
	}
	return *id - 1
}

// Find returns the id of a name, or Unknown.
func (x *Index) Find(side Side, name string) int32 {
	token, ok := x.Table.Find([]byte(name))
	kind, place := split(token)
	pages, at := x.pages[side][kind], int(place)
	if !ok || at/pageSize >= len(pages) || pages[at/pageSize] == nil {
		return Unknown
	}
	return pages[at/pageSize][at%pageSize] - 1
}

// Dictionary returns the names of the ids given so far.
func (x *Index) Dictionary() *Dictionary { return &Dictionary{x.Table.List, x.tokens, x.sides} }
