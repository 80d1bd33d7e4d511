package format

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"math"
	"strconv"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/format/scale"
	"example.com/augmatch/internal/format/table"
	"example.com/augmatch/internal/format/text"
	"example.com/augmatch/internal/store/names"
)

// batchSize keeps a batch of rows in cache.
const batchSize = 1 << 14

// Sink turns a format's rows into tokens, and hands them on in batches.
type Sink struct {
	Options Options
	Table   *names.Table
	Emit    func(rows []graph.Edge) error
	Carrier Carrier // may be nil

	// These describe the part being read. Collect resets them.
	Layout   *Layout
	Tally    Tally
	OnlyUTF8 bool         // other names are faults, and not Windows-1252
	Scale    *scale.Scale // nil without --values

	batch   []graph.Edge
	name    []byte
	failure error // from Emit or the context, and so not the file's fault
	stopped func() error
}

// Carrier is shown each row of a table that gives an edge. The layout says which columns to carry.
type Carrier func(l *Layout, row *table.Row, e graph.Edge)

// Collect calls read, which adds the rows of one part, and emits all that it added.
func (s *Sink) Collect(ctx context.Context, l *Layout, read func() error) (Tally, error) {
	if s.batch == nil {
		s.batch = make([]graph.Edge, 0, batchSize)
	}
	s.Layout = l
	s.Tally = Tally{}
	s.OnlyUTF8 = s.Options.Encoding != ""
	s.batch = s.batch[:0]
	s.failure = nil
	s.stopped = ctx.Err

	var err error
	s.Scale, err = s.Options.Scale()
	if err == nil {
		err = read()
	}
	if err == nil {
		err = s.flush()
	}
	return s.Tally, cmp.Or(ctx.Err(), s.failure, err)
}

func (s *Sink) flush() error {
	s.failure = s.stopped()
	if s.failure == nil && len(s.Table.End) > names.MaxVertices {
		s.failure = At(s.Layout.Name, 0, names.ErrTooMany)
	}
	if s.failure == nil && len(s.batch) > 0 {
		s.failure = s.Emit(s.batch)
	}
	s.batch = s.batch[:0]
	return s.failure
}

func (s *Sink) push(u, v names.Token, w float64) error {
	s.batch = append(s.batch, graph.Edge{U: u, V: v, W: w})
	if len(s.batch) == cap(s.batch) || s.Table.IsFull() {
		return s.flush()
	}
	return nil
}

// Spare returns the empty rest of the batch, for a fast path to fill up to its capacity.
func (s *Sink) Spare() []graph.Edge { return s.batch[len(s.batch):] }

// Filled takes the entries that were appended to Spare. It does not check or change their weights.
func (s *Sink) Filled(entries int) error {
	s.batch = s.batch[:len(s.batch)+entries]
	s.Tally.Entries += int64(entries)
	if len(s.batch) == cap(s.batch) || s.Table.IsFull() {
		return s.flush()
	}
	return nil
}

// Add emits an edge, with weight 1 if the file's weights are not to be used. The caller
// counts the entry.
func (s *Sink) Add(u, v names.Token, w float64) (err error) {
	if !s.Layout.Weighted {
		w = 1
	}
	switch {
	case w-w != 0:
		w, err = s.admit(w)
		if err != nil {
			return err
		}
	case s.Options.Abs:
		w = math.Abs(w)
	case s.Options.AllowInfinity && w < 0:
		s.Tally.Negatives.Merge(Negatives{1, w, w})
	}
	return s.push(u, v, w)
}

// Carry shows a row and its edge to the carrier, if there is one.
func (s *Sink) Carry(row *table.Row, u, v names.Token, w float64) {
	if s.Carrier != nil {
		s.Carrier(s.Layout, row, graph.Edge{U: u, V: v, W: w})
	}
}

// Warn notes a doubt that only the rows could raise.
func (s *Sink) Warn(warning string) { s.Tally.Warnings = append(s.Tally.Warnings, warning) }

// Vertex returns the token of the name in a cell.
func (s *Sink) Vertex(cell *table.Cell, role string) (names.Token, error) {
	if cell.Kind != table.Number || cell.Text != nil {
		if cell.Kind == table.Error || len(cell.Text) > 0 && cell.Text[0] == '#' {
			if err := cell.Fault(role); err != nil {
				return 0, err
			}
		}
		return s.Token(cell.Text, role)
	}
	if id := int64(cell.Value); id >= 0 && id < names.NumberLimit && float64(id) == cell.Value {
		return names.Token(id), nil
	}
	s.name = cell.Append(s.name[:0])
	return s.Token(s.name, role)
}

// AddVertex says that a vertex exists.
func (s *Sink) AddVertex(v names.Token) error { return s.AddEnds(v, v) }

// AddEnds says that a source and a target exist, with no edge between them.
func (s *Sink) AddEnds(u, v names.Token) error { return s.push(u, v, math.NaN()) }

// AddNamed counts and emits an entry of the file whose ends are named by text.
func (s *Sink) AddNamed(source, target []byte, w float64) error {
	u, err := s.Token(source, "source")
	if err != nil {
		return err
	}
	v, err := s.Token(target, "target")
	if err != nil {
		return err
	}
	s.Tally.Entries++
	return s.Add(u, v, w)
}

// Token checks a name and returns its token. Errors call it by its column.
func (s *Sink) Token(name []byte, column string) (names.Token, error) {
	if !utf8.Valid(name) {
		if s.OnlyUTF8 {
			return 0, fmt.Errorf("the %s %s is not valid UTF-8", column, text.Show(name))
		}
		var err error
		name, err = charmap.Windows1252.NewDecoder().Bytes(name)
		if err != nil || bytes.ContainsRune(name, utf8.RuneError) {
			return 0, fmt.Errorf("the %s is neither UTF-8 nor Windows-1252; name its code page with --encoding", column)
		}
		s.Tally.Legacy = true
	}
	switch {
	case len(name) == 0:
		return 0, fmt.Errorf("the %s is missing", column)
	case len(name) > names.MaxLength:
		return 0, fmt.Errorf("the %s %s is longer than %d bytes", column, text.Show(name), names.MaxLength)
	case bytes.IndexByte(name, 0) >= 0:
		return 0, fmt.Errorf("the %s %s holds a zero byte", column, text.Show(name))
	}
	return s.Table.Token(name), nil
}

// Numbered returns the token of a vertex that a format identifies by number.
func (s *Sink) Numbered(id int64) names.Token {
	if id < names.NumberLimit {
		return names.Token(id)
	}
	return s.Table.Token(strconv.AppendInt(nil, id, 10))
}
