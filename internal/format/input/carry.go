package input

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"hash/maphash"
	"iter"
	"math"
	"slices"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/format/table"
	"example.com/augmatch/internal/store/names"
	"example.com/augmatch/internal/store/overflow"
)

// What carrying holds in memory, with the writing of its result: for each pair, and of the cells.
const (
	carryBytesPerPair = 110
	carriedInMemory   = 4 << 20
)

// CarryMemory returns the bytes that ReadCarried needs for some pairs, however long their names and cells are.
func CarryMemory(pairs int64) int64 { return carryBytesPerPair*pairs + 4*carriedInMemory }

// pairKey is a hash of two names, too long for any two pairs to share.
type pairKey [2]uint64

var pairSeeds = [2]maphash.Seed{maphash.MakeSeed(), maphash.MakeSeed()}

// carrier looks for the row of each pair.
type carrier struct {
	Carried
	abs, twoSided bool
	places        map[pairKey]int
	weights       []float64
	exact         []bool // by pair: its row has its weight
	err           error

	table          names.Table
	source, target []byte
	packed         []byte
}

// ReadCarried reads the columns of Options.Carry from the row of each of count pairs. Of several rows it
// takes the last that has the pair's weight, or else the last.
func ReadCarried(ctx context.Context, s Source, o Options, twoSided bool, count int, pairs iter.Seq[graph.NamedEdge]) (Carried, error) {
	c := carrier{
		Carried:  Carried{rows: &overflow.Buffer{Room: carriedInMemory}, spans: make([]span, count)},
		abs:      o.Abs,
		twoSided: twoSided,
		places:   make(map[pairKey]int, count),
		weights:  make([]float64, 0, count),
		exact:    make([]bool, count),
	}
	for pair := range pairs {
		c.places[c.key([]byte(pair.Source), []byte(pair.Target))] = len(c.weights)
		c.weights = append(c.weights, pair.Weight)
	}

	var layout *Layout
	r := Reader{Options: o, Table: &c.table, Carrier: c.take, Emit: func([]graph.Edge) error {
		if !layout.KeepsTokens() {
			c.table.Reset()
		}
		return c.err
	}}
	_, err := r.ReadAll(ctx, s, func(l *Layout) error {
		layout = l
		return c.begin(l)
	})
	if err := cmp.Or(c.err, err); err != nil {
		return Carried{}, err
	}
	if slices.Contains(c.spans, span{}) {
		return Carried{}, fmt.Errorf("%s: the input changed during the solve, and has no row to carry for some pair", s.Files[0].Name)
	}
	return c.Carried, nil
}

func (c *carrier) key(source, target []byte) (key pairKey) {
	if !c.twoSided && bytes.Compare(source, target) > 0 {
		source, target = target, source
	}
	for i, seed := range pairSeeds {
		key[i] = maphash.Comparable(seed, [2]uint64{maphash.Bytes(seed, source), maphash.Bytes(seed, target)})
	}
	return key
}

func (c *carrier) begin(l *Layout) error {
	switch headers := l.Table.Headers; {
	case c.Headers == nil:
		c.Headers = headers
	case headers != nil && len(headers) != len(c.Headers):
		return l.Fault(0, "--carry means other columns here than in the first input")
	}
	return nil
}

func (c *carrier) take(l *Layout, row *table.Row, e graph.Edge) {
	c.source = c.table.Append(c.source[:0], e.U)
	c.target = c.table.Append(c.target[:0], e.V)
	place, isPair := c.places[c.key(c.source, c.target)]
	if !isPair || c.err != nil {
		return
	}
	isExact := e.W == c.weights[place] || c.abs && math.Abs(e.W) == c.weights[place]
	if c.exact[place] && !isExact {
		return
	}

	c.exact[place] = isExact
	c.packed = c.packed[:0]
	for _, column := range l.Table.Carried {
		c.packed = c.pack(c.packed, legible(row.Value(column)))
	}
	c.spans[place] = span{c.rows.Len(), c.rows.Len() + int64(len(c.packed))}
	_, c.err = c.rows.Write(c.packed)
}

// legible reads text as names are read, and leaves out a formula that has no result.
func legible(v table.Value) table.Value {
	switch {
	case v.Kind == table.Error && string(v.Text) == table.Uncalculated:
		v.Cell = table.Cell{}
	case !utf8.Valid(v.Text):
		v.Text, _ = charmap.Windows1252.NewDecoder().Bytes(v.Text) // it takes any byte
	}
	return v
}
