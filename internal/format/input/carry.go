package input

import (
	"context"
	"fmt"
	"iter"
	"math"
	"slices"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/format/table"
	"example.com/augmatch/internal/store/names"
)

// Carried is some columns of the rows that gave a list of pairs. The zero value has none.
type Carried struct {
	Headers []string
	values  []table.Value // row after row
}

// Row returns the values of the pair at a place in the list.
func (c Carried) Row(place int) []table.Value {
	return c.values[place*len(c.Headers) : (place+1)*len(c.Headers)]
}

// Column yields the values of column i.
func (c Carried) Column(i int) iter.Seq[table.Value] {
	return func(yield func(table.Value) bool) {
		for at := i; at < len(c.values) && yield(c.values[at]); {
			at += len(c.Headers)
		}
	}
}

// carrier looks for the row of each pair.
type carrier struct {
	Carried
	abs, twoSided bool
	places        map[[2]names.Token]int
	weights       []float64
	found, exact  []bool // by pair: it has a row, and that has its weight
}

// ReadCarried reads the columns of Options.Carry from the row of each pair. Of several rows it
// takes the last that has the pair's weight, or else the last.
func ReadCarried(ctx context.Context, s Source, o Options, twoSided bool, pairs iter.Seq[graph.NamedEdge]) (Carried, error) {
	c := carrier{abs: o.Abs, twoSided: twoSided, places: map[[2]names.Token]int{}}
	r := Reader{Options: o, Table: new(names.Table), Carrier: c.take, Emit: func([]graph.Edge) error { return nil }}
	for pair := range pairs {
		c.places[c.key(r.Table.Token([]byte(pair.Source)), r.Table.Token([]byte(pair.Target)))] = len(c.weights)
		c.weights = append(c.weights, pair.Weight)
	}
	c.found = make([]bool, len(c.weights))
	c.exact = make([]bool, len(c.weights))

	_, err := r.ReadAll(ctx, s, c.begin)
	if err == nil && slices.Contains(c.found, false) {
		err = fmt.Errorf("%s: the input changed during the solve, and has no row to carry for some pair", s.Files[0].Name)
	}
	return c.Carried, err
}

func (c *carrier) key(u, v names.Token) [2]names.Token {
	if c.twoSided {
		return [2]names.Token{u, v}
	}
	return [2]names.Token{min(u, v), max(u, v)}
}

func (c *carrier) begin(l *Layout) error {
	switch headers := l.Table.Headers; {
	case c.Headers == nil:
		c.Headers = headers
		c.values = make([]table.Value, len(c.weights)*len(headers))
	case headers != nil && len(headers) != len(c.Headers):
		return l.Fault(0, "--carry means other columns here than in the first input")
	}
	return nil
}

func (c *carrier) take(l *Layout, row *table.Row, e graph.Edge) {
	place, isPair := c.places[c.key(e.U, e.V)]
	if !isPair {
		return
	}
	isExact := e.W == c.weights[place] || c.abs && math.Abs(e.W) == c.weights[place]
	if c.exact[place] && !isExact {
		return
	}

	c.found[place] = true
	c.exact[place] = isExact
	for i, column := range l.Table.Carried {
		c.Row(place)[i] = legible(row.Keep(column))
	}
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
