package names

import (
	"errors"
	"slices"

	"example.com/augmatch/internal/kernel/prefetch"
	"example.com/augmatch/internal/store/overflow"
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

	onDisk *overflow.Buffer // holds Texts.Data, if not nil
}

// Add adds a vertex.
func (d *Dictionary) Add(side Side, token Token) {
	d.Tokens = append(d.Tokens, token)
	d.Sides = append(d.Sides, side)
}

// KeepTextsOnDisk has the dictionary put the texts that AddTexts gives it in a temporary file.
func (d *Dictionary) KeepTextsOnDisk() { d.onDisk = &overflow.Buffer{} }

// AddTexts appends a list to the dictionary's texts.
func (d *Dictionary) AddTexts(more List) error {
	before := d.Texts.start(len(d.Texts.End))
	for _, end := range more.End {
		d.Texts.End = append(d.Texts.End, before+end)
	}
	if d.onDisk != nil {
		_, err := d.onDisk.Write(more.Data)
		return err
	}
	d.Texts.Data = append(d.Texts.Data, more.Data...)
	return nil
}

// Err reports whether any name so far could not be read from the disk, and so was wrong.
func (d *Dictionary) Err() error { return d.onDisk.Err() }

// Len returns the number of vertices.
func (d *Dictionary) Len() int { return len(d.Tokens) }

// Append appends the name of vertex v.
func (d *Dictionary) Append(to []byte, v int32) []byte {
	token := d.Tokens[v]
	if token < 0 && d.onDisk != nil {
		return d.onDisk.Append(to, d.Texts.start(int(^token)), d.Texts.End[^token])
	}
	return d.Texts.Append(to, token)
}

// Fetch starts to fetch the names of up to a prefetch.Step of vertices.
func (d *Dictionary) Fetch(vertices []int32) {
	prefetch.Targets(d.Tokens, vertices)
	if len(d.Texts.Data) == 0 {
		return
	}

	texts := make([]int32, 0, prefetch.Step)
	for _, v := range vertices {
		if d.Tokens[v] < 0 {
			texts = append(texts, ^d.Tokens[v])
		}
	}
	prefetch.Targets(d.Texts.End, texts)
	d.Texts.fetchData(texts)
}

// Name returns the name of vertex v.
func (d *Dictionary) Name(v int32) string { return string(d.Append(nil, v)) }

// Pack writes the dictionary.
func Pack(w *packed.Writer, d *Dictionary) {
	d.Texts.Pack(w)
	packed.Put(w, d.Tokens)
	packed.Put(w, d.Sides)
}

// Unpack reads what Pack wrote. The dictionary may lack texts until AddTexts gives them.
func Unpack(r *packed.Reader) (*Dictionary, error) {
	texts, err := UnpackList(r)
	d := &Dictionary{Texts: texts, Tokens: packed.Get[Token](r), Sides: packed.Get[Side](r)}
	if err != nil || len(d.Sides) != len(d.Tokens) ||
		slices.ContainsFunc(d.Tokens, func(t Token) bool { return t >= NumberLimit }) ||
		slices.ContainsFunc(d.Sides, func(s Side) bool { return s > Right }) {
		return nil, errInconsistent
	}
	return d, nil
}

var errInconsistent = errors.New("its names are inconsistent")

// HasAllTexts reports whether every vertex has its name.
func (d *Dictionary) HasAllTexts() bool {
	return !slices.ContainsFunc(d.Tokens, func(t Token) bool { return int(^t) >= len(d.Texts.End) })
}

// Unknown is the id of a name that is not in the graph.
const Unknown int32 = -1

// split returns a token's kind, 0 for a number and 1 for a text, and its place among that kind.
func split(token Token) (kind int32, place uint32) {
	sign := token >> 31
	return sign & 1, uint32(token ^ sign)
}

const pageSize = 4096

// Index gives ids to tokens in the order it meets them. The zero value is ready.
type Index struct {
	Table  Table
	tokens []Token
	sides  []Side
	pages  [2][2][]*[pageSize]int32 // by side and kind: one more than each id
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

// Dictionary returns the names of the ids given so far.
func (x *Index) Dictionary() *Dictionary {
	return &Dictionary{Texts: x.Table.List, Tokens: x.tokens, Sides: x.sides}
}
