// Package metis reads METIS graphs: a header, and then a line of neighbours for each vertex.
package metis

import (
	"fmt"
	"math"

	"example.com/augmatch/internal/format"
	"example.com/augmatch/internal/format/number"
	"example.com/augmatch/internal/format/text"
	"example.com/augmatch/internal/kernel/mix"
)

// Name is what a layout calls this format.
const Name = "metis"

// Format reads METIS files.
var Format = format.Format{
	Name:    Name,
	Detect:  detect,
	Inspect: readHeader,
	Read:    format.ByLines(readRows),
}

// parseHeader parses "vertices edges [fmt [ncon]]". The digits of fmt say whether there
// are vertex sizes, vertex weights and edge weights.
func parseHeader(line []byte) (m format.MatrixLayout, edges int64, ok bool) {
	header, ok := number.Wholes(text.FewWords(nil, line))
	if !ok || len(header) < 2 || len(header) > 4 {
		return m, 0, false
	}
	header = append(header, 0, 0)
	flags := header[2]
	constraints := max(1, header[3])
	if flags > 111 || flags%10 > 1 || flags/10%10 > 1 || constraints > 1<<20 {
		return m, 0, false
	}
	return format.MatrixLayout{Rows: header[0], Values: int(flags % 10), Leading: int(flags/100 + flags/10%10*constraints)}, header[1], true
}

func readHeader(h *format.Head, l *format.Layout) error {
	if l.Bipartite {
		return l.Fault(0, "a METIS graph has one kind of vertex, so --bipartite does not apply")
	}
	for ln := range h.Sample.Lines() {
		if len(ln.Text) == 0 || text.IsComment(ln.Text) {
			continue
		}
		var ok bool
		l.Matrix, l.Declared, ok = parseHeader(ln.Text)
		if !ok {
			return l.Fault(ln.Number, "the METIS header should read: VERTICES EDGES [FMT [NCON]], where FMT has up to three binary digits")
		}
		l.Offset = int64(ln.End)
		l.LinesBefore = ln.Number
		l.DeclaredAt = ln.Number
		l.Note = "METIS"
		l.Weighted = l.Matrix.Values > 0
		l.Splittable = false
		return nil
	}
	return l.Fault(1, "the METIS header is missing")
}

// neighbours calls visit with each neighbour and weight on a vertex's line.
func neighbours(m *format.MatrixLayout, fields [][]byte, visit func(id int64, w float64) error) error {
	if len(fields) == 0 {
		return nil
	}
	if len(fields) < m.Leading || (len(fields)-m.Leading)%(1+m.Values) != 0 {
		return fmt.Errorf("the line has %d numbers, which does not fit the header's format", len(fields))
	}
	for i := m.Leading; i < len(fields); i += 1 + m.Values {
		id, err := number.Index(fields[i], m.Rows)
		w := 1.0
		if err == nil && m.Values > 0 {
			w, err = number.Parse(fields[i+1], number.DecimalPoint)
		}
		if err == nil {
			err = visit(id, w)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// readRows emits each edge from its lower end. A running hash shows whether the higher ends agree.
func readRows(out *format.Sink, s *text.Scanner) error {
	l := out.Layout
	var (
		fields  [][]byte
		vertex  int64
		balance uint64
	)
	visit := func(id int64, w float64) error {
		hash := mix.Hash(mix.Hash(uint64(min(id, vertex)), uint64(max(id, vertex))), math.Float64bits(w))
		if id < vertex {
			balance -= hash
			return nil
		}
		if id > vertex {
			balance += hash
			out.Tally.Entries++
		}
		return out.Add(out.Numbered(vertex), out.Numbered(id), w)
	}
	for line, ok := s.NextLine(); ok; line, ok = s.NextLine() {
		fields = text.Words(fields, line)
		if len(fields) > 0 && text.IsComment(fields[0]) || len(fields) == 0 && vertex == l.Matrix.Rows {
			continue
		}
		vertex++
		if vertex > l.Matrix.Rows {
			return fmt.Errorf("the header declares %d vertices, and this line is one more", l.Matrix.Rows)
		}
		if err := out.AddVertex(out.Numbered(vertex)); err != nil {
			return err
		}
		if err := neighbours(&l.Matrix, fields, visit); err != nil {
			return err
		}
	}
	switch {
	case s.Err() != nil:
		return s.Err()
	case vertex < l.Matrix.Rows && (balance != 0 || out.Tally.Entries != l.Declared):
		return l.Fault(l.DeclaredAt, "the header declares %d vertices but %d lines follow: the file is cut short", l.Matrix.Rows, vertex)
	case balance != 0:
		return l.Fault(l.DeclaredAt, "some edge is not listed at both its ends with the same weight, as METIS requires")
	case vertex < l.Matrix.Rows:
		out.Warn(fmt.Sprintf("the header declares %d vertices but %d lines follow; every edge is there, so the rest are taken to have none", l.Matrix.Rows, vertex))
	}
	return nil
}
